cmake_minimum_required(VERSION 3.25)
project(Ingot VERSION 0.1.0 DESCRIPTION "A Vulkan driver on Metal" LANGUAGES C CXX)

option(INGOT_BUILD_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(INGOT_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

if(NOT APPLE)
  add_subdirectory(metalsim)
endif()
add_subdirectory(src)

if(INGOT_BUILD_TESTS)
  find_library(INGOT_VULKAN_LOADER vulkan REQUIRED)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
