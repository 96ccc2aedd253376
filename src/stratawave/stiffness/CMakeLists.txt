stratawave_module(stiffness PUBLIC stratawave::core stratawave::numerics)
