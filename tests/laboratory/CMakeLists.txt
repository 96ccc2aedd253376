stratawave_tests(laboratory stratawave::laboratory stratawave::results)
