stratawave_module(records PUBLIC stratawave::core PRIVATE stratawave::signal)
