# Settings and helpers that every target of the project shares.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# Vulkan's structs are meant to be initialised in part.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(INGOT_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()

set(INGOT_SANITIZE "" CACHE STRING "The sanitizers to build with, as for -fsanitize")
if(INGOT_SANITIZE)
  # metal-cpp sends messages to nil through null pointers, and calls objc_msgSend through other function types.
  add_compile_options(-O0 -fsanitize=${INGOT_SANITIZE} -fno-sanitize=null,function,vptr -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${INGOT_SANITIZE})
endif()

set(INGOT_UNITY_SIZE 8 CACHE STRING "How many files of one folder compile together")
option(INGOT_PRECOMPILE_HEADERS "Precompile the large headers of the driver, which ccache then cannot share" OFF)

# Adds the .cpp files of each folder to a target. Files of one folder compile in batches, because parsing
# metal-cpp, Vulkan or Catch2 costs more than most of them do: file-local names must differ within a folder.
function(ingot_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp")
    string(MAKE_C_IDENTIFIER "${folder}" name)
    set(index 0)
    foreach(source IN LISTS sources)
      math(EXPR batch "${index} / ${INGOT_UNITY_SIZE}")
      math(EXPR index "${index} + 1")
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${name}_${batch}")
    endforeach()
    target_sources(${target} PRIVATE ${sources})
  endforeach()
endfunction()
