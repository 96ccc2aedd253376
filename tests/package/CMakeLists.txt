# Built here as well, so that they are linted like the rest.
add_executable(consumer consumer/consumer.cpp)
target_link_libraries(consumer PRIVATE stratawave::stiffness)
add_executable(tour consumer/tour.cpp)
target_link_libraries(tour PRIVATE stratawave::bender stratawave::results)

foreach(way installed fetched debian)
  add_test(NAME Package.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.${way} PROPERTIES LABELS package SKIP_RETURN_CODE 77 RESOURCE_LOCK installation)
endforeach()
