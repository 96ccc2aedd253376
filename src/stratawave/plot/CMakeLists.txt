stratawave_module(plot LIGHTLY -O1 PUBLIC stratawave::core PRIVATE stratawave::numerics PkgConfig::PANGOCAIRO)
