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

add_library(example_ios_renderer STATIC ios/renderer.cpp)
target_link_libraries(example_ios_renderer PUBLIC example_scene)

if(IOS)
  enable_language(OBJCXX)
  set(INGOT_EXAMPLE_BUNDLE_ID org.example.ingot CACHE STRING "The bundle identifier of the iOS example")
  add_executable(ingot_ios MACOSX_BUNDLE ios/main.mm)
  target_compile_options(ingot_ios PRIVATE -fobjc-arc -Wno-unused-parameter)
  target_link_libraries(ingot_ios PRIVATE example_ios_renderer Ingot::Static "-framework UIKit")
  set_target_properties(ingot_ios PROPERTIES
    OBJCXX_STANDARD 20
    MACOSX_BUNDLE_INFO_PLIST "${CMAKE_CURRENT_SOURCE_DIR}/ios/Info.plist"
    MACOSX_BUNDLE_GUI_IDENTIFIER "${INGOT_EXAMPLE_BUNDLE_ID}"
    XCODE_ATTRIBUTE_PRODUCT_BUNDLE_IDENTIFIER "${INGOT_EXAMPLE_BUNDLE_ID}")
else()
  find_package(PNG REQUIRED)
  add_executable(ingot_demo demo/main.cpp)
  set_target_properties(ingot_demo PROPERTIES OUTPUT_NAME ingot-demo)
  target_link_libraries(ingot_demo PRIVATE example_scene PNG::PNG "${INGOT_VULKAN_LOADER}" ingot_metal)

  # Sharing with native code. Each checks its own result.
  add_custom_command(
    OUTPUT convert.comp.inc
    COMMAND "${INGOT_GLSLANG}" --quiet -V -x -o convert.comp.inc "${CMAKE_CURRENT_SOURCE_DIR}/video_frames/convert.comp"
    DEPENDS video_frames/convert.comp
    VERBATIM)
  add_executable(video_frames video_frames/main.cpp video_frames/decoder.cpp "${CMAKE_CURRENT_BINARY_DIR}/convert.comp.inc")
  target_include_directories(video_frames PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
  add_executable(metal_post_process metal_post_process/main.cpp)
  foreach(example video_frames metal_post_process)
    # ingot_test_metal is metal-cpp's implementation file, which every program that uses metal-cpp compiles once.
    target_link_libraries(${example} PRIVATE example_scene ingot_shared ingot_test_metal)
    add_test(NAME example.${example} COMMAND ${example})
  endforeach()
endif()

add_subdirectory(present_to_view)
