stratawave_module(signal PUBLIC stratawave::core stratawave::numerics PRIVATE PkgConfig::FFTW)
