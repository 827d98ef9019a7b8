# Surfaces and swapchains. The tests read and step metalsim's display, which a Mac does not have.
if(APPLE)
  return()
endif()

find_library(INGOT_XCB_LIBRARY xcb REQUIRED)
find_library(INGOT_X11_LIBRARY X11 REQUIRED)
ingot_add_suite(surface LOADER apple7-mac apple7-ios DIRECT apple7-mac apple7-ios
  LIBRARIES "${INGOT_XCB_LIBRARY}" "${INGOT_X11_LIBRARY}")
# Xlib's macros would break the other files of a batch.
set_source_files_properties(xlib_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

find_program(INGOT_XVFB_RUN xvfb-run)
if(INGOT_XVFB_RUN)
  add_test(NAME surface_loader.xcb COMMAND "${INGOT_XVFB_RUN}" -a -s "-screen 0 640x480x24 -noreset"
           $<TARGET_FILE:surface_loader> "[xcb]")
  set_tests_properties(surface_loader.xcb PROPERTIES TIMEOUT 120)
endif()

if(TARGET present_to_view)
  add_test(NAME example.present_to_view COMMAND present_to_view)
  set_tests_properties(example.present_to_view PROPERTIES ENVIRONMENT METALSIM_DEVICE=apple7-ios TIMEOUT 120)
endif()
