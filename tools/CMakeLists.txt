# It holds the driver itself, so it needs no loader and can show what Vulkan has no query for.
if(NOT IOS)
  add_executable(ingot_info)
  ingot_add_folders(ingot_info ingot-info)
  set_target_properties(ingot_info PROPERTIES OUTPUT_NAME ingot-info)
  target_link_libraries(ingot_info PRIVATE ingot_exports ingot_objects)
endif()
