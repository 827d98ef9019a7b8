# The renderer of examples/ios, linked as the app links it. Only metalsim can read what a layer shows.
if(INGOT_BUILD_EXAMPLES AND NOT APPLE)
  ingot_add_suite(ios_example STATIC apple7-ios LIBRARIES example_ios_renderer)
endif()
