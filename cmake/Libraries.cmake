# The three libraries that are made from ingot_objects, and the manifest. icd/*.exports lists what each exports.

# Hidden visibility alone would still export SPIRV-Cross and the C++ library's template instances.
function(ingot_export_only target pattern)
  if(APPLE)
    target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_${pattern}" "LINKER:-dead_strip")
    return()
  endif()
  set(script "${CMAKE_CURRENT_BINARY_DIR}/${target}.map")
  file(CONFIGURE OUTPUT "${script}" CONTENT "{ global: ${pattern}; local: *; };\n")
  target_link_options(${target} PRIVATE "LINKER:--version-script=${script}" "LINKER:-Bsymbolic")
  set_target_properties(${target} PROPERTIES LINK_DEPENDS "${script}" INSTALL_RPATH "$ORIGIN")
endfunction()

add_library(vulkan_ingot SHARED api/icd/exports.cpp)
target_link_libraries(vulkan_ingot PRIVATE ingot_objects)
ingot_export_only(vulkan_ingot "vk_icd*")

add_library(ingot_exports OBJECT "${generated}/exports.cpp")
target_link_libraries(ingot_exports PUBLIC ingot_objects)

add_library(ingot_shared SHARED)
target_link_libraries(ingot_shared PRIVATE ingot_exports ingot_objects)
ingot_export_only(ingot_shared "vk*")

# An archive of ordinary objects would clash with an application's own SPIRV-Cross or metal-cpp. So the archive holds
# one object, linked in advance, in which every name but vk* is local. CMake knows that link as an executable's.
add_executable(ingot_prelinked $<TARGET_OBJECTS:ingot_objects> $<TARGET_OBJECTS:ingot_exports>)
target_link_libraries(ingot_prelinked PRIVATE spirv-cross-msl spirv-cross-core)
target_link_options(ingot_prelinked PRIVATE -r -nostdlib)
set_target_properties(ingot_prelinked PROPERTIES
  LINKER_LANGUAGE CXX MACOSX_BUNDLE OFF POSITION_INDEPENDENT_CODE OFF SUFFIX .o
  RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
if(APPLE)
  target_link_options(ingot_prelinked PRIVATE "LINKER:-exported_symbol,_vk*")
  set(localize "${CMAKE_COMMAND}" -E copy)
else()
  # The final link would merge section groups and unique symbols with the application's, local or not.
  target_link_options(ingot_prelinked PRIVATE -fuse-ld=lld "LINKER:--force-group-allocation,--no-gnu-unique")
  set(localize "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=vk*" --remove-section=.llvm_addrsig)
  if(INGOT_SANITIZE)
    # The sanitizer's runtime, and this common symbol of its instrumentation, belong to the final link.
    target_link_options(ingot_prelinked PRIVATE -fno-sanitize-link-runtime)
    list(APPEND localize --keep-global-symbol=___asan_globals_registered)
  endif()
endif()
add_custom_command(OUTPUT ingot.o COMMAND ${localize} $<TARGET_FILE:ingot_prelinked> ingot.o DEPENDS ingot_prelinked VERBATIM)

add_library(ingot_static STATIC "${CMAKE_CURRENT_BINARY_DIR}/ingot.o")
set_target_properties(ingot_static PROPERTIES LINKER_LANGUAGE CXX)
# The C++ library is named for applications in C.
if(APPLE)
  set(system_libraries ${INGOT_METAL_LIBRARIES} c++)
else()
  set(system_libraries ${INGOT_METAL_LIBRARIES} stdc++ m)
endif()
target_link_libraries(ingot_static PRIVATE ${system_libraries})
set_target_properties(ingot_static PROPERTIES INGOT_SYSTEM_LIBRARIES "${system_libraries}")

set_target_properties(ingot_shared ingot_static PROPERTIES OUTPUT_NAME ingot)
function(ingot_publish target name)
  add_library(Ingot::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(${target} SYSTEM INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<BUILD_INTERFACE:${INGOT_VULKAN_INCLUDE_DIR}>")
endfunction()
ingot_publish(vulkan_ingot Driver)
ingot_publish(ingot_shared Shared)
ingot_publish(ingot_static Static)
if(Ingot_USE_STATIC_LIBS)
  add_library(Ingot::Ingot ALIAS ingot_static)
else()
  add_library(Ingot::Ingot ALIAS ingot_shared)
endif()

# `library_folder` is relative to the manifest, so that the two can move together.
function(ingot_write_manifest output library_folder)
  file(STRINGS "${INGOT_VULKAN_INCLUDE_DIR}/vulkan/vulkan_core.h" line REGEX "^#define VK_HEADER_VERSION ")
  string(REGEX MATCH "[0-9]+" INGOT_VULKAN_HEADER_VERSION "${line}")
  set(INGOT_ICD_LIBRARY "${library_folder}/libvulkan_ingot${CMAKE_SHARED_LIBRARY_SUFFIX}")
  configure_file("${PROJECT_SOURCE_DIR}/icd/ingot_icd.json.in" "${output}" @ONLY)
endfunction()
ingot_write_manifest("${PROJECT_BINARY_DIR}/icd/ingot_icd.json" ../lib)
