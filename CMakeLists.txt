cmake_minimum_required(VERSION 3.25)
project(stratawave VERSION 0.2.0 DESCRIPTION "Anisotropic soil stiffness from near-surface seismic surveys" LANGUAGES CXX)

option(STRATAWAVE_BUILD_PROGRAM "Build the program, and make the project installable" ${PROJECT_IS_TOP_LEVEL})
option(STRATAWAVE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(STRATAWAVE_BUILD_PYTHON "Build the Python package (needs nanobind)" OFF)
option(STRATAWAVE_BUILD_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(STRATAWAVE_UNITY_BUILD "Compile several sources as one, which is much quicker from cold" ON)
option(STRATAWAVE_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(tools/cmake/dependencies.cmake)
include(tools/cmake/compiling.cmake)

# A module may use those before it, never those after. docs/architecture.md has the tiers.
set(STRATAWAVE_MODULES
    core numerics signal
    records arrivals stiffness modes wavefield dispersion passive refraction inversion bender soil design
    formats plot document
    laboratory
    survey results report pipeline review)
add_subdirectory(src)
if(STRATAWAVE_BUILD_PROGRAM OR STRATAWAVE_BUILD_PYTHON)
  add_subdirectory(tools/cli)
endif()
if(STRATAWAVE_BUILD_PYTHON)
  add_subdirectory(src/python)
endif()
if(STRATAWAVE_BUILD_PROGRAM)
  include(tools/cmake/install.cmake)
endif()
if(STRATAWAVE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
