stratawave_module(design LIGHTLY -Og PUBLIC stratawave::inversion stratawave::soil)
