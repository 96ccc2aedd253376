stratawave_module(bender PUBLIC stratawave::core stratawave::arrivals PRIVATE stratawave::signal)
