cmake_minimum_required(VERSION 3.22)
project(loftsman VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "A real-time Bézier surface modeller")

option(LOFTSMAN_APP "Build the program, which needs OpenGL" ${PROJECT_IS_TOP_LEVEL})
option(LOFTSMAN_TESTS "Build the tests" OFF)
option(LOFTSMAN_BENCH "Build the benchmarks" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

# A fused multiply-add that the compiler chooses could round the two sides of a seam differently.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-math-errno;-Wall;-Wextra;-Wshadow;-Wno-missing-field-initializers>")

# GCC 12 warns about its own std::string (bug 105329).
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-restrict>)

include(GNUInstallDirs)
include(core/base/embed.cmake)
find_package(PkgConfig REQUIRED)

# With CMAKE_UNITY_BUILD, as in ./run lint, each folder of the target is one translation unit.
function(loftsman_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "all_${folder}")
  endforeach()
endfunction()

add_subdirectory(core)
if(LOFTSMAN_APP)
  add_subdirectory(app)
endif()
if(LOFTSMAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(LOFTSMAN_BENCH)
  add_subdirectory(tests/bench)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Loftsman contributors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Drivers and the font are opened at run time, where dpkg-shlibdeps cannot see them.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libgl1, libgl1-mesa-dri, fonts-inter")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libglm-dev, libfmt-dev, libhwy-dev, libtbb-dev, libtinygltf-dev")
  include(CPack)
endif()
