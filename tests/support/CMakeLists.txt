# compile_glsl alone, for tests that link no driver.
add_library(ingot_test_glsl STATIC glsl/glsl.cpp)
target_include_directories(ingot_test_glsl PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(ingot_test_glsl PUBLIC ingot_vulkan_headers)
target_compile_definitions(ingot_test_glsl PRIVATE
  INGOT_GLSLANG="${INGOT_GLSLANG}" INGOT_SPIRV_CACHE="${CMAKE_CURRENT_BINARY_DIR}/spirv-cache")

add_library(ingot_test_support STATIC)
ingot_add_folders(ingot_test_support .)
target_link_libraries(ingot_test_support PUBLIC ingot_test_glsl ingot_test_metal Catch2::Catch2 Threads::Threads)

foreach(linkage direct loader static)
  add_library(ingot_test_${linkage} OBJECT linkage/linkage.cpp)
  target_compile_definitions(ingot_test_${linkage} PRIVATE
    INGOT_THROUGH_LOADER=$<STREQUAL:${linkage},loader>
    INGOT_MANIFEST="${PROJECT_BINARY_DIR}/icd/ingot_icd.json" LAVAPIPE_MANIFEST="${INGOT_LAVAPIPE_MANIFEST}")
  target_link_libraries(ingot_test_${linkage} PUBLIC ingot_test_support Catch2::Catch2WithMain)
endforeach()
target_link_libraries(ingot_test_direct PUBLIC ingot_shared)
target_link_libraries(ingot_test_static PUBLIC ingot_static)
target_link_libraries(ingot_test_loader PUBLIC "${INGOT_VULKAN_LOADER}")
