stratawave_module(soil PUBLIC stratawave::stiffness)
