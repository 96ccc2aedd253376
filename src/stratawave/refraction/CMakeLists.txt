stratawave_module(refraction PUBLIC stratawave::core PRIVATE stratawave::numerics Eigen3::Eigen)
