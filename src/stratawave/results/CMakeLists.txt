stratawave_module(results LIGHTLY PUBLIC stratawave::design stratawave::survey)
