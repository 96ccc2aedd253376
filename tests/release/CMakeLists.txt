stratawave_tests(release stratawave::stratawave fmt::fmt GDAL::GDAL nlohmann_json::nlohmann_json
                 PkgConfig::HDF5 PkgConfig::HTTPLIB)
target_sources(release_tests PRIVATE ../cli/program.cpp)
target_compile_definitions(release_tests PRIVATE STRATAWAVE_PROGRAM="$<TARGET_FILE:stratawave>")
add_dependencies(release_tests stratawave)

add_subdirectory(client)
