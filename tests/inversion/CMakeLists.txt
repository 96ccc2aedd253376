stratawave_tests(inversion stratawave::inversion stratawave::modes stratawave::wavefield)
