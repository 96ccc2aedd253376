stratawave_module(soil PUBLIC stratawave::stiffness PRIVATE Eigen3::Eigen)
