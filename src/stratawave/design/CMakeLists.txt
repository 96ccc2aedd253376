stratawave_module(design LIGHTLY PUBLIC stratawave::inversion stratawave::soil)
