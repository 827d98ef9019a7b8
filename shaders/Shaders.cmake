# Compiles the helper shaders to SPIR-V and embeds them: NAME.comp, .vert or .frag becomes helper_shaders::NAME.
# A shader with the line "// Variants: A_B C" is built once for each word instead, as NAME_a_b with the macros
# A and B, and as NAME_c with C.
set(shader_dir "${CMAKE_CURRENT_LIST_DIR}")
file(GLOB shader_sources CONFIGURE_DEPENDS "${shader_dir}/*.comp" "${shader_dir}/*.vert" "${shader_dir}/*.frag")
file(GLOB shader_includes CONFIGURE_DEPENDS "${shader_dir}/*.glsl" "${shader_dir}/geometry/*.glsl")
file(MAKE_DIRECTORY "${generated}/spirv")
set(shader_declarations "")
set(shader_definitions "")

macro(ingot_embed_shader source name)
  set(words "${generated}/spirv/${name}.inc")
  add_custom_command(
    OUTPUT "${words}"
    COMMAND "${INGOT_GLSLANG}" --quiet --target-env vulkan1.2 --keep-uncalled -x ${ARGN} -o "${words}" "${source}"
    DEPENDS "${source}" ${shader_includes}
    COMMENT "Compiling the helper shader ${name}"
    VERBATIM)
  target_sources(ingot_objects PRIVATE "${words}")
  string(APPEND shader_declarations "extern const HelperShader ${name};\n")
  string(APPEND shader_definitions "constexpr uint32_t ${name}_words[] = {\n#include \"spirv/${name}.inc\"\n};\n"
                                   "constinit const HelperShader ${name}{\"${name}\", ${name}_words};\n")
endmacro()

foreach(source IN LISTS shader_sources)
  get_filename_component(stem "${source}" NAME_WE)
  file(STRINGS "${source}" variants REGEX "^// Variants: ")
  if(NOT variants)
    ingot_embed_shader("${source}" ${stem})
    continue()
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${source}")
  string(REPLACE "// Variants: " "" variants "${variants}")
  string(REPLACE " " ";" variants "${variants}")
  foreach(variant IN LISTS variants)
    string(TOLOWER "${variant}" suffix)
    string(REPLACE "_" ";-D" macros "-D${variant}")
    ingot_embed_shader("${source}" ${stem}_${suffix} ${macros})
  endforeach()
endforeach()

file(CONFIGURE OUTPUT "${generated}/helper_shaders.hpp" @ONLY CONTENT [[
#pragma once
#include "shader/helper_shader.hpp"
namespace ingot::helper_shaders {
@shader_declarations@}
]])
file(CONFIGURE OUTPUT "${generated}/helper_shaders.cpp" @ONLY CONTENT [[
#include "generated/helper_shaders.hpp"
namespace ingot::helper_shaders {
@shader_definitions@}
]])
target_sources(ingot_objects PRIVATE "${generated}/helper_shaders.cpp")
