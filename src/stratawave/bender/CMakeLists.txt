stratawave_module(bender LIGHTLY -O1 PUBLIC stratawave::core stratawave::arrivals PRIVATE stratawave::signal)
