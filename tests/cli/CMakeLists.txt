stratawave_tests(cli stratawave::results nlohmann_json::nlohmann_json)
target_compile_definitions(cli_tests PRIVATE STRATAWAVE_PROGRAM="$<TARGET_FILE:stratawave>")
add_dependencies(cli_tests stratawave)
