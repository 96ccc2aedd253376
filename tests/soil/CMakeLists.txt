stratawave_tests(soil stratawave::design)
