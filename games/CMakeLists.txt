ludus_folder_library(ludus_games PUBLIC ludus_core PRIVATE ${FATHOM_LIBRARY})

set(models ${PROJECT_SOURCE_DIR}/models)
set_source_files_properties(othello/playouts.cc PROPERTIES
  COMPILE_DEFINITIONS LUDUS_MODELS="${models}"
  OBJECT_DEPENDS "${models}/othello-annealed.patterns;${models}/othello-fixed.patterns")

# Their loops over directions and kinds are twice as fast unrolled.
file(GLOB hot_sources */evaluation.cc */players.cc */playouts.cc */solver.cc othello/*.cc chess/search.cc
     go/ladder.cc go/life.cc)
set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
