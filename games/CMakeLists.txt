ludus_folder_library(ludus_games PUBLIC ludus_players ludus_records PRIVATE ${FATHOM_LIBRARY})

file(GLOB patterns ${PROJECT_SOURCE_DIR}/models/*.patterns)
ludus_embed(ludus_games shipped_patterns ${patterns})

# Their loops over directions and kinds are twice as fast unrolled.
file(GLOB hot_sources */evaluation.cc */players.cc */playouts.cc */solver.cc othello/*.cc chess/search.cc
     chess/moves.cc chess/stockfish_network.cc go/board.cc go/chain_board.cc go/encodings.cc
     go/katago_encoding.cc go/ladder.cc go/life.cc go/position.cc)
set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
