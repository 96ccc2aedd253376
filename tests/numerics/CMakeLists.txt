stratawave_tests(numerics stratawave::numerics)
