ludus_folder_library(ludus_cli
  EXCEPT "^main.cc"
  PUBLIC ludus_actor ludus_evaluator ludus_games ludus_gateway ludus_learner
  PRIVATE CLI11::CLI11)
# Presets are built into the command, so that it runs from any folder.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.toml)
ludus_embed(ludus_cli shipped_presets ${presets})

set(commit ${CMAKE_CURRENT_BINARY_DIR}/commit.cc)
add_custom_target(ludus_commit
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${commit} -DVERSION=${PROJECT_VERSION} -P cmake/Commit.cmake
  BYPRODUCTS ${commit}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Looking up the commit")
target_sources(ludus_cli PRIVATE ${commit})

if(LUDUS_PYTHON)
  return()
endif()
add_executable(ludus main.cc)
target_link_libraries(ludus PRIVATE ludus_cli)
add_dependencies(ludus ludus_torch)
