if(INGOT_INSTALL)
  ingot_add_python_test(ingot_info test_ingot_info.py)
  set_tests_properties(ingot_info PROPERTIES ENVIRONMENT "INGOT_INFO=$<TARGET_FILE:ingot_info>")
  if(NOT APPLE)
    ingot_add_python_test(features_page ../../scripts/list-features --check $<TARGET_FILE:ingot_info>)
  endif()
endif()

if(NOT APPLE)
  add_library(hold_window MODULE hold_window.c)
  target_link_libraries(hold_window PRIVATE xcb)
  ingot_add_python_test(vulkan_tools test_vulkan_tools.py)
  set(environment
    "HOLD_WINDOW=$<TARGET_FILE:hold_window>"
    "INGOT_MANIFEST=${PROJECT_BINARY_DIR}/icd/ingot_icd.json"
    "LAVAPIPE_MANIFEST=${INGOT_LAVAPIPE_MANIFEST}")
  set_tests_properties(vulkan_tools PROPERTIES ENVIRONMENT "${environment}")
endif()
