# The only code that includes Open CASCADE: a library for the tests and the benchmarks, and the program that
# loftsman::core starts to read a file.
include(occt.cmake)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

add_library(loftsman_cad STATIC convert_scene.cpp entities.cpp occt_geometry.cpp other_files.cpp read_scene.cpp rework.cpp true_geometry.cpp)
set_target_properties(loftsman_cad PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(loftsman_cad PUBLIC loftsman::core occt)
target_compile_options(loftsman_cad PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(loftsman-cad main.cpp)
target_link_libraries(loftsman-cad PRIVATE loftsman_cad Threads::Threads)
if(PROJECT_IS_TOP_LEVEL)
  install(TARGETS loftsman-cad DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/loftsman)
endif()
