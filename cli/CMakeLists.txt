# The presets are built into the command, so that it runs from any folder.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
foreach(preset ${presets})
  cmake_path(GET preset STEM name)
  file(READ ${preset} text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT shipped_presets.inc CONTENT "@entries@" @ONLY)

ludus_folder_library(ludus_cli
  EXCEPT "^main.cc"
  PUBLIC ludus_actor ludus_evaluator ludus_games ludus_gateway ludus_learner
  PRIVATE CLI11::CLI11)
target_include_directories(ludus_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(command_line.cc PROPERTIES COMPILE_DEFINITIONS LUDUS_VERSION="${PROJECT_VERSION}")

add_executable(ludus main.cc)
target_link_libraries(ludus PRIVATE ludus_cli)
add_dependencies(ludus ludus_torch)
