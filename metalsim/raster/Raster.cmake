# A library of its own, so that tests can reach the codecs and the rasteriser without Metal's objects.
find_package(astcenc CONFIG REQUIRED)
add_library(metalsim_raster STATIC)
ingot_add_folders(metalsim_raster raster)
target_include_directories(metalsim_raster PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(metalsim_raster PRIVATE astcenc::astcenc)
target_link_libraries(metalsim PRIVATE metalsim_raster)
