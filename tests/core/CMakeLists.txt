stratawave_tests(core stratawave::core)
add_test(NAME Sources.FollowTheArchitecture COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/structure ${PROJECT_SOURCE_DIR})
