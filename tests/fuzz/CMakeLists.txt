# Every build compiles the targets. The fuzz preset links them with libFuzzer too.
foreach(name fuzz analysis csv experiment fen gib gtp_report katago_config model ngf pgn sgf stockfish ugf wthor)
  add_library(fuzz_${name}_code OBJECT ${name}.cc)
  target_include_directories(fuzz_${name}_code PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(fuzz_${name}_code PUBLIC ludus_games)
  if(LUDUS_SANITIZE MATCHES "fuzzer" AND NOT name STREQUAL "fuzz")
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE fuzz_${name}_code fuzz_fuzz_code)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
endforeach()
# The command's whole library would take long to build for fuzzing.
set(protocols ${PROJECT_SOURCE_DIR}/cli/protocols)
target_sources(fuzz_analysis_code PRIVATE
  ${protocols}/analysis/query.cc ${protocols}/katago/parameters.cc)
target_sources(fuzz_katago_config_code PRIVATE
  ${protocols}/katago/config.cc ${protocols}/katago/parameters.cc)
