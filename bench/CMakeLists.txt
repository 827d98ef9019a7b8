# The workloads of scripts/bench. tests/performance asserts their counts.
add_library(bench_workloads OBJECT)
ingot_add_folders(bench_workloads common metal vulkan)
target_include_directories(bench_workloads PUBLIC .)
target_compile_definitions(bench_workloads PRIVATE BENCH_SHADERS="${CMAKE_CURRENT_SOURCE_DIR}/metal/shaders.metal")
target_link_libraries(bench_workloads PUBLIC ingot_test_support plain_metal ${CMAKE_DL_LIBS})

add_executable(ingot_bench runner/main.cpp)
set_target_properties(ingot_bench PROPERTIES OUTPUT_NAME ingot-bench)
target_compile_options(ingot_bench PRIVATE -O0)
target_link_libraries(ingot_bench PRIVATE bench_workloads "${INGOT_VULKAN_LOADER}")
