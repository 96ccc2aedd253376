stratawave_module(document LIGHTLY PUBLIC stratawave::plot PRIVATE stratawave::formats PkgConfig::PANGOCAIRO)
