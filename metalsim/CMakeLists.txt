# metalsim: a strict Metal on the CPU, at the Objective-C ABI.
add_library(metalsim SHARED)
ingot_add_folders(metalsim objc foundation metal quartz)
target_include_directories(metalsim PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(metalsim PRIVATE ingot_metal_headers BlocksRuntime Threads::Threads ${CMAKE_DL_LIBS})

# Hidden visibility keeps our own names in; the script also keeps in the C++ library's template instances.
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
target_link_options(metalsim PRIVATE "LINKER:--version-script=${exports}" "LINKER:-z,nodelete" "LINKER:-Bsymbolic-functions")
set_target_properties(metalsim PROPERTIES LINK_DEPENDS "${exports}")

include(msl/Msl.cmake OPTIONAL)
include(raster/Raster.cmake)

option(INGOT_SANITIZE_WHOLE "Also instrument metalsim's compiler and rasteriser, which makes every test slower" OFF)
foreach(target metalsim_msl metalsim_raster)
  if(INGOT_SANITIZE STREQUAL thread)
    # Shaders run on fibers, whose stacks ThreadSanitizer cannot follow.
    target_compile_options(${target} PRIVATE -fno-sanitize-thread-func-entry-exit)
  elseif(INGOT_SANITIZE AND NOT INGOT_SANITIZE_WHOLE)
    target_compile_options(${target} PRIVATE -O2 -fno-sanitize=all)
  endif()
endforeach()
if(INGOT_SANITIZE AND INGOT_SANITIZE_WHOLE)
  # A fiber is dropped without unwinding, so frames that were kept off its stack would never be freed.
  target_compile_options(metalsim_msl PRIVATE -fsanitize-address-use-after-return=never)
endif()
