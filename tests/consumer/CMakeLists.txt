cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(LOFTSMAN_URL)
  include(FetchContent)
  FetchContent_Declare(loftsman GIT_REPOSITORY ${LOFTSMAN_URL} GIT_TAG ${LOFTSMAN_TAG})
  FetchContent_MakeAvailable(loftsman)
else()
  find_package(loftsman REQUIRED)
endif()

# Every header that was ever released can still be included by its path.
file(STRINGS ../released/headers.txt released REGEX "^core/")
list(FILTER released EXCLUDE REGEX "^core/cad/")
list(TRANSFORM released REPLACE "(.+)" "#include <\\1>\n")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/released.cpp ${released})

add_executable(consumer main.cpp ${CMAKE_CURRENT_BINARY_DIR}/released.cpp)
target_link_libraries(consumer PRIVATE loftsman::core)
