stratawave_module(inversion PUBLIC stratawave::dispersion stratawave::refraction stratawave::stiffness
  PRIVATE stratawave::modes stratawave::passive stratawave::wavefield)
