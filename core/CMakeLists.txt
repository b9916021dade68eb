find_package(glm REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Freetype REQUIRED)
find_library(TINYGLTF_LIBRARY tinygltf REQUIRED)
find_library(MINIZIP_LIBRARY minizip REQUIRED)
find_library(ZLIB_LIBRARY z REQUIRED)
find_library(HARFBUZZ_LIBRARY harfbuzz REQUIRED)
find_library(FRIBIDI_LIBRARY fribidi REQUIRED)
find_path(HARFBUZZ_INCLUDE hb-ft.h PATH_SUFFIXES harfbuzz REQUIRED)
find_path(FRIBIDI_INCLUDE fribidi.h PATH_SUFFIXES fribidi REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/cad/[^/]*$")
add_library(loftsman_core STATIC ${sources})
loftsman_unite_folders(loftsman_core "base|curve|surface|build|cage|sketch|analysis|view" "region|geometry|body|solid" "brep|blend|offset|surfacing|fit|envelope"
  "document|file|patch_files|svg|loft|mesh_files|exchange|io" "solve|edit|script|recipe|commands")
# Another project gets the quicker build too, unless it has a setting of its own.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(loftsman_core PROPERTIES UNITY_BUILD ON)
elseif(NOT CMAKE_UNITY_BUILD)
  target_precompile_headers(loftsman_core PRIVATE <algorithm> <filesystem> <functional> <map> <memory> <set> <span> <fmt/format.h> <glm/glm.hpp>)
endif()
add_library(loftsman::core ALIAS loftsman_core)
target_compile_features(loftsman_core PUBLIC cxx_std_20)
target_include_directories(loftsman_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
include(headers.cmake)
set(forwarding ${CMAKE_CURRENT_BINARY_DIR}/forwarding)
if(PROJECT_IS_TOP_LEVEL)
  loftsman_offer_headers(${forwarding} ${CMAKE_INSTALL_INCLUDEDIR}/loftsman)
else()
  loftsman_offer_headers(${forwarding} "")
  target_include_directories(loftsman_core INTERFACE $<BUILD_INTERFACE:${forwarding}>)
endif()
target_link_libraries(loftsman_core
  PUBLIC glm::glm fmt::fmt
  PRIVATE hwy::hwy TBB::tbb EXPAT::EXPAT Freetype::Freetype $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${TINYGLTF_LIBRARY}
  ${MINIZIP_LIBRARY} ${ZLIB_LIBRARY} ${HARFBUZZ_LIBRARY} ${FRIBIDI_LIBRARY})
target_include_directories(loftsman_core SYSTEM PRIVATE ${HARFBUZZ_INCLUDE} ${FRIBIDI_INCLUDE})

# Highway includes these files in themselves.
set_source_files_properties(mesh/grid_evaluator.cpp mesh/triangle_heights.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(mesh/error_bound.cpp mesh/front_mesh.cpp mesh/grid_evaluator.cpp mesh/sizing.cpp mesh/triangle_bound.cpp
  mesh/triangle_heights.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3> SKIP_PRECOMPILE_HEADERS ON)

# Unoptimised, Highway's inline choice of a target is one function for both, though they have different targets.
set_property(SOURCE mesh/grid_evaluator.cpp mesh/triangle_heights.cpp APPEND PROPERTY COMPILE_OPTIONS $<$<NOT:$<CONFIG:Release>>:-O1>)

# GCC gives implicit constructors the command line's target, and Highway's NEON vectors inline only into +crypto.
# No instruction of that extension is used. GCC 12's dead code pass never ends on the interleaving stores.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set_property(SOURCE mesh/grid_evaluator.cpp mesh/triangle_heights.cpp APPEND PROPERTY COMPILE_OPTIONS -march=armv8-a+crypto -fno-dce)
endif()

set_source_files_properties(io/cad_file.cpp PROPERTIES COMPILE_DEFINITIONS LOFTSMAN_LIBEXEC="${CMAKE_INSTALL_FULL_LIBEXECDIR}/loftsman")

file(GLOB assets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/assets/*.bpt ${PROJECT_SOURCE_DIR}/assets/examples/*.txt)
loftsman_embed(loftsman_core embeddedAssets ${assets})

if(PROJECT_IS_TOP_LEVEL)
  set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/loftsman)
  set_target_properties(loftsman_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON)
  install(TARGETS loftsman_core EXPORT loftsman-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loftsman)
  install(EXPORT loftsman-targets NAMESPACE loftsman:: DESTINATION ${config_folder})
  include(CMakePackageConfigHelpers)
  write_basic_package_version_file(loftsman-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES loftsman-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/loftsman-config-version.cmake DESTINATION ${config_folder})
endif()
