find_package(benchmark REQUIRED)
find_package(hwy REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(loftsman_bench EXCLUDE_FROM_ALL ${sources})
target_compile_definitions(loftsman_bench PRIVATE OCC_CONVERT_SIGNALS LOFTSMAN_PROGRAM="$<TARGET_FILE:loftsman>" LOFTSMAN_ROOT="${PROJECT_SOURCE_DIR}")
add_dependencies(loftsman_bench loftsman)
target_link_libraries(loftsman_bench PRIVATE loftsman_app benchmark::benchmark sisl osdCPU occt hwy::hwy)
