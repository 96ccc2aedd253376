stratawave_module(wavefield PUBLIC stratawave::numerics PRIVATE stratawave::signal hwy::hwy)
stratawave_vector_kernel(kernel.cpp -ffp-contract=fast)
