# Plain metal-cpp, with no Vulkan. The probes use it too, so it builds on a Mac.
add_library(plain_metal STATIC)
ingot_add_folders(plain_metal plain)
target_include_directories(plain_metal PUBLIC .)
target_compile_definitions(plain_metal PRIVATE PLAIN_SHADERS="${CMAKE_CURRENT_SOURCE_DIR}/plain/shaders.metal")
target_link_libraries(plain_metal PUBLIC ingot_test_metal Threads::Threads)

if(APPLE)
  return()
endif()

add_executable(metalsim_tests)
ingot_add_folders(metalsim_tests .)
target_link_libraries(metalsim_tests PRIVATE plain_metal Catch2::Catch2WithMain)
ingot_add_test(metalsim_tests DEVICES apple7-ios apple7-mac apple9-mac)

add_executable(metalsim_rules)
ingot_add_folders(metalsim_rules rules)
target_link_libraries(metalsim_rules PRIVATE plain_metal)
foreach(device apple7-ios apple7-mac apple9-mac)
  add_test(NAME metalsim_rules.${device} COMMAND metalsim_rules)
  set_tests_properties(metalsim_rules.${device} PROPERTIES ENVIRONMENT "METALSIM_DEVICE=${device}" TIMEOUT 600)
endforeach()

ingot_add_python_test(metalsim_settings test_settings.py $<TARGET_FILE:metalsim_tests>)
ingot_add_python_test(metalsim_rule_list test_rule_list.py)
