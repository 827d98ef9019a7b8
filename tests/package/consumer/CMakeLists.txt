# An application outside Ingot's build, for scripts/check-package. It takes Ingot from a git URL if it is given one.
cmake_minimum_required(VERSION 3.25)
project(Consumer C)

if(INGOT_URL)
  include(FetchContent)
  FetchContent_Declare(Ingot GIT_REPOSITORY "${INGOT_URL}" GIT_TAG "${INGOT_COMMIT}")
  FetchContent_MakeAvailable(Ingot)
else()
  find_package(Ingot CONFIG REQUIRED)
endif()

add_executable(consumer main.c)
target_link_libraries(consumer PRIVATE Ingot::Ingot)
