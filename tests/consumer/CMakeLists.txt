cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(LOFTSMAN_URL)
  include(FetchContent)
  FetchContent_Declare(loftsman GIT_REPOSITORY ${LOFTSMAN_URL} GIT_TAG ${LOFTSMAN_TAG})
  FetchContent_MakeAvailable(loftsman)
else()
  find_package(loftsman REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE loftsman::core)
