stratawave_module(passive PUBLIC stratawave::core stratawave::dispersion PRIVATE stratawave::signal)
# H/V spends its time in sums and square roots, which these let the compiler do several at a time.
set_source_files_properties(hv.cpp noise_windows.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS "-fno-math-errno;-fassociative-math;-fno-signed-zeros;-fno-trapping-math")
