# Failed allocations and failed command buffers, which only the simulator can be told to have. The suite has a binary of
# its own, because it replaces operator new.
if(NOT APPLE)
  ingot_add_suite(faults DIRECT apple7-ios)
  target_sources(faults_tests PRIVATE ../surface/native.cpp)
endif()
