find_package(benchmark REQUIRED)
find_path(OCCT_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(loftsman_bench EXCLUDE_FROM_ALL ${sources})
target_include_directories(loftsman_bench SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(loftsman_bench PRIVATE loftsman_app benchmark::benchmark sisl osdCPU TKMesh TKTopAlgo TKBRep TKG3d TKMath TKernel)
