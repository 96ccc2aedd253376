stratawave_module(report LIGHTLY PUBLIC stratawave::document stratawave::results PRIVATE stratawave::signal)
