# libFuzzer targets for the parsers that are Ingot's own. scripts/fuzz builds and runs them.
option(INGOT_BUILD_FUZZERS "Build the libFuzzer targets" OFF)
if(NOT INGOT_BUILD_FUZZERS)
  return()
endif()

set(source "${PROJECT_SOURCE_DIR}/src")
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 ${sanitizers} -D_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers})
include_directories("${source}" "${CMAKE_CURRENT_BINARY_DIR}")
include_directories(SYSTEM "${INGOT_XXHASH_INCLUDE_DIR}"
                    $<TARGET_PROPERTY:spirv-cross-core,INTERFACE_INCLUDE_DIRECTORIES>)
link_libraries(ingot_vulkan_headers)

# A copy of the driver's generated headers, because the driver's own would build metalsim first.
add_custom_command(OUTPUT generated/features.hpp
  COMMAND Python3::Interpreter -B "${source}/api/generator/generate.py" "${INGOT_VULKAN_REGISTRY}"
          "${source}/device/extensions.txt" generated
  DEPENDS "${source}/device/extensions.txt"
  VERBATIM)
add_executable(fuzz_cache cache_fuzzer.cpp generated/features.hpp
  "${source}/pipeline/cache_format.cpp" "${source}/util/hash.cpp" "${source}/util/log.cpp")

set(stage_library "${PROJECT_SOURCE_DIR}/shaders/stage_library.vert")
file(GLOB stage_library_parts "${PROJECT_SOURCE_DIR}/shaders/*.glsl" "${PROJECT_SOURCE_DIR}/shaders/geometry/*.glsl")
add_custom_command(OUTPUT stage_library.inc
  COMMAND "${INGOT_GLSLANG}" --quiet --target-env vulkan1.2 --keep-uncalled -x -o stage_library.inc "${stage_library}"
  DEPENDS "${stage_library}" ${stage_library_parts}
  VERBATIM)
add_executable(fuzz_spirv spirv_fuzzer.cpp stage_library.inc
  "${source}/shader/vertex_format.cpp" "${source}/util/log.cpp")
ingot_add_folders(fuzz_spirv ../../src/shader/passes ../../src/shader/spirv)
