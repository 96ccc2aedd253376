find_package(CLI11 REQUIRED)

# The commands are a library, since the Python package holds the program too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(stratawave_commands STATIC ${sources})
target_link_libraries(stratawave_commands PUBLIC stratawave::stratawave PRIVATE CLI11::CLI11)
target_include_directories(stratawave_commands PUBLIC .)
stratawave_compile(stratawave_commands stratawave_headers)
stratawave_optimise_lightly(stratawave_commands -Og)
set_source_files_properties(command.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(stratawave main.cpp)
target_link_libraries(stratawave PRIVATE stratawave_commands)
set_target_properties(stratawave PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
stratawave_set_warnings(stratawave)
