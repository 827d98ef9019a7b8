# Linked directly, as on iOS. It plays UIKit's part through metalsim; examples/ios is the app for a real device.
if(NOT APPLE)
  add_executable(present_to_view main.cpp)
  target_link_libraries(present_to_view PRIVATE example_scene ingot_shared ingot_metal)
endif()
