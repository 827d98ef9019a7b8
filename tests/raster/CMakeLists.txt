# The simulator's formats, texture unit and rasteriser, called directly. C++ functions stand in for shaders.
if(NOT TARGET metalsim_raster)
  return()
endif()
add_executable(raster_tests)
ingot_add_folders(raster_tests .)
target_link_libraries(raster_tests PRIVATE metalsim_raster Catch2::Catch2WithMain)
add_test(NAME raster_tests COMMAND raster_tests)
