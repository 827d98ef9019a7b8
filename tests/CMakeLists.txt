include("${PROJECT_SOURCE_DIR}/cmake/Testing.cmake")

# Tests are many and short, so their compile time counts for more than their speed.
add_compile_options(-O0)

file(GLOB suites CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt")
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory("${folder}")
endforeach()
