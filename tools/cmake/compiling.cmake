# How our own targets are compiled. A project that embeds this one keeps its own flags.
#
# Most of a cold build goes into parsing the standard library and compiling the same templates again in each file.
# Hence one precompiled header, and sources in batches that are small enough to keep a one-file change quick. The names
# in a batch's unnamed namespaces must differ.

set(STRATAWAVE_COMMON_HEADERS
    <algorithm> <array> <cmath> <complex> <filesystem> <functional> <map> <memory> <numbers> <numeric> <optional> <set>
    <span> <stdexcept> <string> <variant> <vector> <fmt/format.h> <fmt/ranges.h>)

function(stratawave_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wno-missing-field-initializers)
  set_target_properties(${target} PROPERTIES COMPILE_WARNING_AS_ERROR ${STRATAWAVE_WARNINGS_AS_ERRORS})
endfunction()

# A precompiled header serves only under the macros that it was made with. Some libraries bring -pthread.
function(stratawave_set_shared_flags target)
  stratawave_set_warnings(${target})
  target_link_libraries(${target} PRIVATE fmt::fmt)
  target_compile_options(${target} PRIVATE -pthread)
  # The same objects go into the program and into the Python module.
  target_compile_options(${target} PRIVATE -fPIC -fno-semantic-interposition)
  # Unoptimised, fmt's pragmas leave GCC 12 with __OPTIMIZE__ defined, which breaks the intrinsics that Eigen includes.
  target_compile_options(${target} PRIVATE "-DFMT_GCC_PRAGMA(text)=")
endfunction()

# Makes a target that holds nothing but a precompiled header of the common headers and any further ones.
function(stratawave_precompile target)
  file(CONFIGURE OUTPUT ${target}.cpp CONTENT "")
  add_library(${target} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
  target_precompile_headers(${target} PRIVATE ${STRATAWAVE_COMMON_HEADERS} ${ARGN})
  stratawave_set_shared_flags(${target})
endfunction()

# Compiles a target with our warnings, in batches, and with the header of a target from stratawave_precompile.
function(stratawave_compile target precompiled)
  stratawave_set_shared_flags(${target})
  target_precompile_headers(${target} REUSE_FROM ${precompiled})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${STRATAWAVE_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 8
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()

# -Og is for code that moves text and files about and takes no measurable part of a run: it compiles in half the time.
# -O1 is for code that takes a small part.
function(stratawave_optimise_lightly target level)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug,>>:${level}>)
endfunction()

# Highway compiles a kernel for AVX-512, AVX2 or NEON, and always as the scalar reference. Other instruction sets would
# add build time for little gain, and scalable vectors cannot be members of a struct.
function(stratawave_vector_kernel source)
  set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS "HWY_COMPILE_ALL_ATTAINABLE;HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR)"
    COMPILE_OPTIONS "${ARGN}")
endfunction()
