stratawave_module(numerics PUBLIC stratawave::core PRIVATE Eigen3::Eigen hwy::hwy $<BUILD_INTERFACE:Boost::headers>)
stratawave_vector_kernel(dense.cpp)
