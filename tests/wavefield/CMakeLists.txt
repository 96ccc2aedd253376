stratawave_tests(wavefield stratawave::wavefield)
