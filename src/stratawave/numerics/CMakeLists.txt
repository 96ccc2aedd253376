stratawave_module(numerics PUBLIC stratawave::core PRIVATE Eigen3::Eigen $<BUILD_INTERFACE:Boost::headers>)
