stratawave_module(arrivals PUBLIC stratawave::core stratawave::signal)
