stratawave_module(review LIGHTLY -Og PUBLIC stratawave::pipeline PRIVATE stratawave::report PkgConfig::HTTPLIB OpenSSL::Crypto)

# The page is built into the program.
file(GLOB page CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT page_files.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/page -DOUTPUT=page_files.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_page.cmake
  DEPENDS ${page} embed_page.cmake
  VERBATIM)
target_sources(stratawave_review PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
