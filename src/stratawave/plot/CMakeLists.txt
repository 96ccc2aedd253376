stratawave_module(plot PUBLIC stratawave::core PRIVATE stratawave::numerics PkgConfig::PANGOCAIRO)
