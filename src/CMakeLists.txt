set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
set(generated_sources entry_points.hpp structure_types.hpp extensions.hpp features.hpp features.cpp dispatch.cpp)
list(TRANSFORM generated_sources PREPEND "${generated}/")
file(GLOB generator CONFIGURE_DEPENDS api/generator/*.py)
add_custom_command(
  OUTPUT ${generated_sources} "${generated}/exports.cpp"
  COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/api/generator/generate.py"
          "${INGOT_VULKAN_REGISTRY}" "${CMAKE_CURRENT_SOURCE_DIR}/device/extensions.txt" "${generated}"
  DEPENDS ${generator} device/extensions.txt "${INGOT_VULKAN_REGISTRY}"
  COMMENT "Generating entry points from vk.xml"
  VERBATIM)

# The whole driver, less the names that each library exports.
add_library(ingot_objects OBJECT ${generated_sources})
ingot_add_folders(ingot_objects
  api command descriptor device external_memory meta metal metal/implementation metal_objects pipeline query resource shader
  shader/passes shader/spirv surface sync util)
target_include_directories(ingot_objects PUBLIC . "${CMAKE_CURRENT_BINARY_DIR}" "${PROJECT_SOURCE_DIR}/include")
target_include_directories(ingot_objects SYSTEM PRIVATE "${INGOT_XXHASH_INCLUDE_DIR}")
target_compile_definitions(ingot_objects PRIVATE
  INGOT_DRIVER_VERSION=${PROJECT_VERSION_MAJOR},${PROJECT_VERSION_MINOR},${PROJECT_VERSION_PATCH})
target_link_libraries(ingot_objects PUBLIC ingot_vulkan_headers ingot_metal spirv-cross-msl spirv-cross-core
                      Threads::Threads)
if(NOT APPLE)
  target_compile_definitions(ingot_objects PUBLIC VK_USE_PLATFORM_XCB_KHR)
endif()
if(INGOT_PRECOMPILE_HEADERS)
  target_precompile_headers(ingot_objects PRIVATE
    <vulkan/vulkan.h> <Metal/Metal.hpp> <algorithm> <array> <chrono> <map> <memory> <mutex> <optional> <span> <string>
    <thread> <unordered_map> <vector>)
  # It defines macros ahead of metal-cpp.
  set_source_files_properties(metal/implementation/metal_cpp.cpp
    PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
endif()
include("${PROJECT_SOURCE_DIR}/shaders/Shaders.cmake" OPTIONAL)

include("${PROJECT_SOURCE_DIR}/cmake/Libraries.cmake")
