find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The code under test is optimised; optimising the assertions as well would double the build time.
stratawave_precompile(test_headers <gmock/gmock.h> <nlohmann/json.hpp>)
target_link_libraries(test_headers PRIVATE GTest::gmock)
target_compile_options(test_headers PRIVATE -O0)
function(stratawave_compile_tests target)
  stratawave_compile(${target} test_headers)
  target_compile_options(${target} PRIVATE -O0)
endfunction()

add_subdirectory(support)

# Makes <name>_tests from the sources in the calling folder; further arguments are the libraries to link.
function(stratawave_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${ARGN} test_support GTest::gmock_main)
  stratawave_compile_tests(${name}_tests)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${name})
endfunction()

# These modules are tested through the ones that use them.
set(folders ${STRATAWAVE_MODULES} cli release field fuzz bench package docs)
list(REMOVE_ITEM folders document design)
if(STRATAWAVE_BUILD_PYTHON)
  list(APPEND folders python)
endif()
foreach(folder ${folders})
  add_subdirectory(${folder})
endforeach()
