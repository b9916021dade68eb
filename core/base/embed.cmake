# loftsman_embed(TARGET FUNCTION FILE...) compiles the files into TARGET, behind
# `std::span<const EmbeddedFile> FUNCTION()`. Run as a script, this file writes that source.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(loftsman_embed target function)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
    add_custom_command(
      OUTPUT ${output}
      COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} "-DFILES=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    target_sources(${target} PRIVATE ${output})
  endfunction()
  return()
endif()

set(entries "")
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME)
  file(READ "${path}" bytes HEX)
  file(SIZE "${path}" size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"core/base/embedded.hpp\"
namespace loftsman {
static constexpr EmbeddedFile files[] = {
${entries}};
std::span<const EmbeddedFile> ${FUNCTION}() { return files; }
}
")
