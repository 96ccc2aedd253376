stratawave_module(document LIGHTLY -Og PUBLIC stratawave::plot PRIVATE stratawave::formats PkgConfig::PANGOCAIRO)
