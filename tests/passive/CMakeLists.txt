stratawave_tests(passive stratawave::passive stratawave::modes)
