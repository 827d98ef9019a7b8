# The translator called directly, and SPIR-V that GLSL cannot express run through the driver.
find_package(SPIRV-Tools CONFIG REQUIRED)
ingot_add_suite(shader DIRECT apple7-mac LIBRARIES SPIRV-Tools-static ingot_objects)
target_link_libraries(shader_direct PRIVATE ingot_objects)
