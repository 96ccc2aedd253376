# Benchmarks and long studies. They are built with the tests, so that they keep compiling, but ctest does not run them.

# Makes the program <name> from <name>.cpp; further arguments are the libraries to link.
function(stratawave_bench name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${ARGN})
  stratawave_set_warnings(${name})
endfunction()

stratawave_bench(modal_root_study modes_reference)
stratawave_bench(modal_speed stratawave::modes)
stratawave_bench(tomography_benchmark stratawave::refraction stratawave::formats)
stratawave_bench(imaging_speed stratawave::dispersion stratawave::signal)
stratawave_bench(wavefield_speed stratawave::wavefield)
stratawave_bench(inversion_speed stratawave::inversion stratawave::modes)
stratawave_bench(hv_speed stratawave::survey)
