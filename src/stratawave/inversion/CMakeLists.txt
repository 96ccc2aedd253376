stratawave_module(inversion PUBLIC stratawave::refraction stratawave::stiffness PRIVATE stratawave::modes)
