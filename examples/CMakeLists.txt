find_package(PNG REQUIRED)

# Plain Vulkan that both examples draw.
add_library(example_scene STATIC)
ingot_add_folders(example_scene scene)
target_include_directories(example_scene PUBLIC . PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(example_scene PUBLIC ingot_vulkan_headers)
foreach(shader bar.frag bar.vert floor.frag floor.vert)
  set(source "${CMAKE_CURRENT_SOURCE_DIR}/scene/shaders/${shader}")
  add_custom_command(
    OUTPUT ${shader}.inc
    COMMAND "${INGOT_GLSLANG}" --quiet -V -x -o ${shader}.inc "${source}"
    DEPENDS "${source}" scene/shaders/common.glsl scene/shaders/lighting.glsl
    VERBATIM)
  target_sources(example_scene PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${shader}.inc")
endforeach()

add_executable(ingot_demo demo/main.cpp)
set_target_properties(ingot_demo PROPERTIES OUTPUT_NAME ingot-demo)
target_link_libraries(ingot_demo PRIVATE example_scene PNG::PNG "${INGOT_VULKAN_LOADER}"
  ingot_metal)
