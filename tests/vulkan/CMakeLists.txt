# General tests of the driver, on the public API. Every .cpp file here is part of the suite.
ingot_add_suite(vulkan)
target_compile_definitions(vulkan_tests PRIVATE INGOT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
