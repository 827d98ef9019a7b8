# Counts of the benchmark's workloads, which need nothing to be drawn; and their pixels, in strict mode.
add_executable(performance_tests performance_test.cpp)
target_link_libraries(performance_tests PRIVATE bench_workloads ingot_test_loader)
add_dependencies(performance_tests vulkan_ingot)
add_test(NAME performance.pixels COMMAND performance_tests "[pixels]")
if(NOT APPLE)
  add_test(NAME performance.counts COMMAND performance_tests "~[pixels]")
  set_tests_properties(performance.counts PROPERTIES ENVIRONMENT METALSIM_MODE=null)
endif()
