stratawave_tests(pipeline stratawave::pipeline)
