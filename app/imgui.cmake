# Defines the target loftsman_imgui: Dear ImGui with its GLFW and OpenGL back ends.
set(IMGUI_DIR "" CACHE PATH "Dear ImGui's sources, as its authors lay them out; by default the system's library")
if(IMGUI_DIR)
  file(GLOB imgui_sources ${IMGUI_DIR}/imgui*.cpp)
  add_library(loftsman_imgui STATIC ${imgui_sources} ${IMGUI_DIR}/misc/cpp/imgui_stdlib.cpp
              ${IMGUI_DIR}/backends/imgui_impl_glfw.cpp ${IMGUI_DIR}/backends/imgui_impl_opengl3.cpp)
  target_include_directories(loftsman_imgui SYSTEM PUBLIC ${IMGUI_DIR} ${IMGUI_DIR}/misc/cpp)
  target_compile_definitions(loftsman_imgui PRIVATE GLFW_INCLUDE_NONE)
  target_compile_options(loftsman_imgui PRIVATE -w)
  target_link_libraries(loftsman_imgui PRIVATE glfw ${CMAKE_DL_LIBS})
  set_target_properties(loftsman_imgui PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
  # The GLFW back end of the newest versions calls Xlib itself.
  find_package(X11 QUIET)
  target_link_libraries(loftsman_imgui PRIVATE $<TARGET_NAME_IF_EXISTS:X11::X11>)
else()
  pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET GLOBAL imgui)
  add_library(loftsman_imgui INTERFACE)
  target_link_libraries(loftsman_imgui INTERFACE PkgConfig::IMGUI)
endif()
