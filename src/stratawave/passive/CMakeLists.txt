stratawave_module(passive PUBLIC stratawave::core stratawave::dispersion PRIVATE stratawave::signal hwy::hwy)
stratawave_vector_kernel(window_kernels.cpp)
