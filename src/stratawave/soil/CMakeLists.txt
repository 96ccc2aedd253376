stratawave_module(soil LIGHTLY -O1 PUBLIC stratawave::stiffness)
