# The shader compiler's needs: fibers, and the text of the shader library inside libmetalsim.so.
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost CONFIG REQUIRED COMPONENTS context)

file(GLOB msl_stdlib CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/stdlib/*.clcpp")
file(GLOB msl_back_end CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/ir_*" "${CMAKE_CURRENT_LIST_DIR}/back_end.*")
list(TRANSFORM msl_back_end PREPEND "--hash=" OUTPUT_VARIABLE msl_hashed)
set(msl_text
  "${CMAKE_CURRENT_SOURCE_DIR}/raster/texel.hpp" "${CMAKE_CURRENT_SOURCE_DIR}/raster/texture_unit.hpp"
  "${CMAKE_CURRENT_LIST_DIR}/stage_io.hpp" "${CMAKE_CURRENT_LIST_DIR}/abi.hpp" ${msl_stdlib})
set(msl_embedded "${CMAKE_CURRENT_BINARY_DIR}/msl_embedded.cpp")
add_custom_command(OUTPUT "${msl_embedded}"
  COMMAND Python3::Interpreter "${CMAKE_CURRENT_LIST_DIR}/embed_stdlib.py" "--output=${msl_embedded}"
    "--hash=${CMAKE_CURRENT_LIST_DIR}/traits.hpp" ${msl_hashed} ${msl_text}
  DEPENDS "${CMAKE_CURRENT_LIST_DIR}/embed_stdlib.py" "${CMAKE_CURRENT_LIST_DIR}/traits.hpp" ${msl_back_end} ${msl_text}
  COMMENT "Embedding the shader library"
  VERBATIM)

add_library(metalsim_msl OBJECT "${msl_embedded}")
ingot_add_folders(metalsim_msl msl)
target_include_directories(metalsim_msl PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_include_directories(metalsim_msl SYSTEM PRIVATE "${INGOT_XXHASH_INCLUDE_DIR}")
target_link_libraries(metalsim_msl PUBLIC Boost::context Threads::Threads ${CMAKE_DL_LIBS})
target_link_libraries(metalsim PRIVATE metalsim_msl)
