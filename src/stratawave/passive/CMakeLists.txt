stratawave_module(passive PUBLIC stratawave::core stratawave::dispersion PRIVATE stratawave::signal)
