stratawave_module(dispersion PUBLIC stratawave::core PRIVATE stratawave::signal hwy::hwy)
stratawave_vector_kernel(beam.cpp)
