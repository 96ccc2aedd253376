stratawave_module(results LIGHTLY -Og PUBLIC stratawave::design stratawave::survey)
