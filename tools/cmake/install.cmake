# Installation and the Debian packages: `stratawave` is the program with its manual and examples, and
# `libstratawave-dev` the static libraries with their headers.
include(CMakePackageConfigHelpers)

install(TARGETS stratawave COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(DIRECTORY docs TYPE DOC COMPONENT program)
install(DIRECTORY survey_examples DESTINATION ${CMAKE_INSTALL_DATADIR}/stratawave COMPONENT program)

# The program writes its own man page and completion, so that they cannot fall behind its options.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
install(CODE "
  execute_process(COMMAND \"$<TARGET_FILE:stratawave>\" manual COMMAND gzip -9n
                  OUTPUT_FILE \"${generated}/stratawave.1.gz\" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND \"$<TARGET_FILE:stratawave>\" completion
                  OUTPUT_FILE \"${generated}/stratawave\" COMMAND_ERROR_IS_FATAL ANY)" COMPONENT program)
install(FILES ${generated}/stratawave.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ${generated}/stratawave DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)

# The library is what these headers declare. The others serve the program alone, and may change in any release.
file(STRINGS src/public_headers.txt public_headers REGEX "^[a-z]")
foreach(header ${public_headers})
  cmake_path(GET header PARENT_PATH module)
  install(FILES src/stratawave/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/stratawave/${module} COMPONENT library)
endforeach()
get_target_property(modules stratawave_library INTERFACE_LINK_LIBRARIES)
list(FILTER modules INCLUDE REGEX "^stratawave_")
install(TARGETS stratawave_library ${modules} EXPORT stratawave-targets COMPONENT library)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stratawave)
install(EXPORT stratawave-targets NAMESPACE stratawave:: DESTINATION ${package_folder} COMPONENT library)
write_basic_package_version_file(${generated}/stratawave-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/cmake/stratawave-config.cmake tools/cmake/dependencies.cmake ${generated}/stratawave-config-version.cmake
        DESTINATION ${package_folder} COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The stratawave developers")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME stratawave)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS fonts-noto-core)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "Turns refraction and surface-wave shot records into georeferenced profiles of\nvelocity and drained moduli, reads bender-element tests and calibrates soil models.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libstratawave-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "pkg-config, libcairo2-dev, libcpp-httplib-dev, libeigen3-dev, libfftw3-dev, libfmt-dev, libgdal-dev, libhdf5-dev, \
libhwy-dev, libmseed-dev, libpango1.0-dev, libssl-dev, libtbb-dev, libtomlplusplus-dev, libuchardet-dev, \
libxlsxwriter-dev, nlohmann-json3-dev")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static libraries, headers and CMake package of stratawave.")
include(CPack)
