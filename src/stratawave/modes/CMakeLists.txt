stratawave_module(modes PUBLIC stratawave::core PRIVATE stratawave::numerics hwy::hwy)
stratawave_vector_kernel(kernels.cpp -ffp-contract=fast)
