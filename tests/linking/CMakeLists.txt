ingot_add_suite(own_copies DIRECT apple7-mac STATIC apple7-mac LIBRARIES spirv-cross-msl spirv-cross-core)

# It links the loader and the driver side by side.
add_executable(direct_driver_loading loader/direct_driver_loading_test.cpp)
target_link_libraries(direct_driver_loading PRIVATE ingot_test_loader Ingot::Driver)
ingot_add_test(direct_driver_loading DEVICES apple7-mac)

foreach(target vulkan_ingot ingot_shared ingot_static)
  string(REGEX REPLACE "_shared|_static" "" list ${target})
  ingot_add_python_test(exports.${target} check_exports.py
    "${CMAKE_NM}" $<TARGET_FILE:${target}> "${PROJECT_SOURCE_DIR}/icd/${list}.exports")
endforeach()
