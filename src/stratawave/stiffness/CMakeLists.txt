stratawave_module(stiffness PUBLIC stratawave::core stratawave::numerics PRIVATE Eigen3::Eigen)
