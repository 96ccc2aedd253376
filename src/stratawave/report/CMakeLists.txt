stratawave_module(report LIGHTLY -Og PUBLIC stratawave::document stratawave::results PRIVATE stratawave::signal)
