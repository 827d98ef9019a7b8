# What Ingot believes of Metal. On a Mac, scripts/probes prints which beliefs are wrong.
add_executable(probes)
ingot_add_folders(probes .)
target_link_libraries(probes PRIVATE plain_metal)
if(NOT APPLE)
  add_test(NAME probes COMMAND probes)
  set_tests_properties(probes PROPERTIES TIMEOUT 600)
endif()
