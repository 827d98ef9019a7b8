# Finds what scripts/setup provides.
list(APPEND CMAKE_PREFIX_PATH "${PROJECT_SOURCE_DIR}/.deps")

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "Ingot needs clang, because Metal's API takes blocks. Set CMAKE_CXX_COMPILER, as to clang++-19.")
endif()

# metal-cpp is only headers, so the host's copy serves a cross build too.
find_path(INGOT_METAL_CPP_DIR Metal/Metal.hpp PATH_SUFFIXES metal-cpp CMAKE_FIND_ROOT_PATH_BOTH)
if(NOT INGOT_METAL_CPP_DIR)
  message(FATAL_ERROR "Ingot's dependencies are missing. Run ${PROJECT_SOURCE_DIR}/scripts/setup, "
                      "or add the .deps folder of another checkout to CMAKE_PREFIX_PATH.")
endif()

find_package(Threads REQUIRED)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_package(spirv_cross_core CONFIG REQUIRED)
find_package(spirv_cross_glsl CONFIG REQUIRED)
find_package(spirv_cross_msl CONFIG REQUIRED)
find_path(INGOT_VULKAN_INCLUDE_DIR vulkan/vulkan_core.h REQUIRED)
find_file(INGOT_VULKAN_REGISTRY vk.xml PATH_SUFFIXES share/vulkan/registry REQUIRED)
find_path(INGOT_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_program(INGOT_GLSLANG NAMES glslang glslangValidator REQUIRED)
if((INGOT_BUILD_TESTS OR INGOT_BUILD_EXAMPLES) AND NOT IOS)
  find_library(INGOT_VULKAN_LOADER vulkan REQUIRED)
endif()

add_library(ingot_vulkan_headers INTERFACE)
target_include_directories(ingot_vulkan_headers SYSTEM INTERFACE "${INGOT_VULKAN_INCLUDE_DIR}")
target_compile_definitions(ingot_vulkan_headers INTERFACE
  VK_USE_PLATFORM_METAL_EXT VK_USE_PLATFORM_IOS_MVK VK_USE_PLATFORM_MACOS_MVK)

# metal-cpp's headers, and on Linux the stand-ins for the Apple headers that they include.
add_library(ingot_metal_headers INTERFACE)
target_include_directories(ingot_metal_headers SYSTEM INTERFACE "${INGOT_METAL_CPP_DIR}")
target_compile_definitions(ingot_metal_headers INTERFACE METALCPP_SYMBOL_VISIBILITY_HIDDEN)
target_compile_options(ingot_metal_headers INTERFACE -fblocks)
if(NOT APPLE)
  target_include_directories(ingot_metal_headers SYSTEM INTERFACE "${PROJECT_SOURCE_DIR}/metalsim/include")
endif()

# Link this to call Metal: Apple's frameworks, or metalsim in their place.
add_library(ingot_metal INTERFACE)
target_link_libraries(ingot_metal INTERFACE ingot_metal_headers)
if(APPLE)
  set(INGOT_METAL_LIBRARIES Foundation CoreGraphics IOSurface Metal QuartzCore)
  list(TRANSFORM INGOT_METAL_LIBRARIES PREPEND "-framework ")
else()
  set(INGOT_METAL_LIBRARIES metalsim BlocksRuntime)
endif()
target_link_libraries(ingot_metal INTERFACE ${INGOT_METAL_LIBRARIES})
