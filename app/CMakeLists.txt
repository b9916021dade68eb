find_package(fmt REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
include(imgui.cmake)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET GLOBAL stb)
find_program(GLAD_PROGRAM glad REQUIRED)

set(glad ${CMAKE_CURRENT_BINARY_DIR}/glad)
add_custom_command(
  OUTPUT ${glad}/src/gl.c ${glad}/include/glad/gl.h
  COMMAND ${GLAD_PROGRAM} --quiet --reproducible --api gl:core=4.1 --extensions GL_KHR_debug --out-path ${glad} c
  VERBATIM)
add_library(loftsman_glad STATIC ${glad}/src/gl.c)
target_include_directories(loftsman_glad SYSTEM PUBLIC ${glad}/include)

file(GLOB sources CONFIGURE_DEPENDS */*.cpp ui/*/*.cpp)
add_library(loftsman_app STATIC ${sources})
loftsman_unite_folders(loftsman_app "system|gl|cli" "widgets|state|tools|panels|viewport|shell")
target_link_libraries(loftsman_app
  PUBLIC loftsman::core loftsman_glad fmt::fmt loftsman_imgui PkgConfig::STB glfw
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})
target_compile_definitions(loftsman_app PUBLIC GLFW_INCLUDE_NONE PRIVATE LOFTSMAN_VERSION="${PROJECT_VERSION}")
if(LOFTSMAN_EGL)
  pkg_check_modules(EGL IMPORTED_TARGET GLOBAL egl)
endif()
if(LOFTSMAN_EGL AND EGL_FOUND)
  target_link_libraries(loftsman_app PRIVATE PkgConfig::EGL)
  set_source_files_properties(gl/headless.cpp PROPERTIES COMPILE_DEFINITIONS LOFTSMAN_EGL)
endif()
# The loops that matter are in the library and the shaders; this part only has to compile quickly.
target_compile_options(loftsman_app PRIVATE $<$<CONFIG:Release>:-O1>)
file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
loftsman_embed(loftsman_app embeddedShaders ${shaders})
loftsman_embed(loftsman_app embeddedListings ${PROJECT_SOURCE_DIR}/core/curve/bernstein.hpp)

add_executable(loftsman main.cpp)
target_link_libraries(loftsman PRIVATE loftsman_app)
if(LOFTSMAN_CAD)
  add_dependencies(loftsman loftsman-cad)
endif()

install(TARGETS loftsman)
install(FILES ${PROJECT_SOURCE_DIR}/assets/loftsman.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ${PROJECT_SOURCE_DIR}/assets/loftsman.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES ${PROJECT_SOURCE_DIR}/docs/loftsman.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} FILES_MATCHING PATTERN *.md PATTERN *.png)
