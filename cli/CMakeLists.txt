ludus_folder_library(ludus_cli
  EXCEPT "^main.cc"
  PUBLIC ludus_actor ludus_evaluator ludus_games ludus_gateway ludus_learner
  PRIVATE CLI11::CLI11)
# Presets and models are built into the command, so that it runs from any folder.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.toml)
ludus_embed(ludus_cli shipped_presets ${presets})
file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.safetensors)
ludus_embed(ludus_cli shipped_models ${models})
set_source_files_properties(command_line.cc PROPERTIES COMPILE_DEFINITIONS LUDUS_VERSION="${PROJECT_VERSION}")

add_executable(ludus main.cc)
target_link_libraries(ludus PRIVATE ludus_cli)
add_dependencies(ludus ludus_torch)
