# The simulator's shader compiler and shader execution, called directly.
if(NOT TARGET metalsim_msl)
  return()
endif()
add_executable(msl_compile_folder compile_folder/main.cpp)
target_link_libraries(msl_compile_folder PRIVATE metalsim_msl metalsim_raster)

add_executable(msl_tests)
ingot_add_folders(msl_tests .)
target_link_libraries(msl_tests PRIVATE metalsim_msl metalsim_raster Catch2::Catch2WithMain)
add_test(NAME msl_tests COMMAND msl_tests)
add_test(NAME msl_without_clang COMMAND msl_compile_folder "${CMAKE_CURRENT_SOURCE_DIR}/shaders")
add_test(NAME msl_compile_folder COMMAND msl_compile_folder "${CMAKE_CURRENT_SOURCE_DIR}/shaders")
set_tests_properties(msl_tests PROPERTIES TIMEOUT 600)
set_tests_properties(msl_without_clang PROPERTIES
  ENVIRONMENT "METALSIM_CLANG=no-such-clang;METALSIM_CACHE=${CMAKE_CURRENT_BINARY_DIR}/empty_cache"
  PASS_REGULAR_EXPRESSION "cannot find no-such-clang.*Install the package clang-19")
