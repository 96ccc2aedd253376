find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)
pkg_check_modules(FONTCONFIG REQUIRED IMPORTED_TARGET fontconfig)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE stratawave_commands GDAL::GDAL PkgConfig::FONTCONFIG)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
stratawave_set_warnings(_core)
stratawave_optimise_lightly(_core -O1)
set_target_properties(_core PROPERTIES UNITY_BUILD ${STRATAWAVE_UNITY_BUILD}
                      UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION stratawave COMPONENT python)
else()
  # With build/python on PYTHONPATH, the package runs from the checkout.
  set(package ${PROJECT_BINARY_DIR}/python/stratawave)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/stratawave stratawave/*.*)
  foreach(file ${files})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/stratawave/${file} ${package}/${file} SYMBOLIC)
  endforeach()
endif()
