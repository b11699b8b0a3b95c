find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cc support/*.cc)
add_executable(ludus_tests ${sources})
ludus_expose_folder(ludus_tests)
target_link_libraries(ludus_tests PRIVATE ludus_cli GTest::gmock GTest::gtest_main)
# The tests' own code need not be fast, and unoptimised it compiles in half the time.
target_compile_options(ludus_tests PRIVATE -O0)
# The linker would give the program's own code these files' copies of Go's bitboard templates.
set_source_files_properties(games/go_survey_test.cc games/go_test.cc PROPERTIES COMPILE_OPTIONS -O2)
set_source_files_properties(cli/stored_data_test.cc cli/damage_test.cc
  core/data/replay_buffer_test.cc
  PROPERTIES COMPILE_DEFINITIONS LUDUS_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
add_executable(ludus_rank_program learner/rank_program.cc)
target_link_libraries(ludus_rank_program PRIVATE ludus_games ludus_learner)
add_library(ludus_fake_driver MODULE core/train/fake_cuda_driver.cc)
set_target_properties(ludus_fake_driver PROPERTIES OUTPUT_NAME cuda SUFFIX .so.1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fake-driver CXX_VISIBILITY_PRESET default)
add_dependencies(ludus_tests ludus ludus_rank_program ludus_fake_driver)
gtest_discover_tests(ludus_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600 ENVIRONMENT LUDUS_ASSERTS=1)

# The networks again, as on older processors.
foreach(isa AVX2 SSE41)
  add_test(NAME Networks.On${isa}
    COMMAND ludus_tests --gtest_filter=*Fp32/*:*Convolutions*:Int8.*:GpuPrecision.*)
  set_tests_properties(Networks.On${isa} PROPERTIES TIMEOUT 600 
    ENVIRONMENT "LUDUS_ASSERTS=1;ONEDNN_MAX_CPU_ISA=${isa}")
endforeach()

# scripts/test makes this Python.
function(add_python_test name file)
  add_test(NAME ${name}
    COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python -B ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "LUDUS_ASSERTS=1;LUDUS=$<TARGET_FILE:ludus>;PYTHONPATH=${PROJECT_SOURCE_DIR}/bench")
endfunction()
add_python_test(Uci.PythonChessDrivesIt cli/protocols/uci_test.py)
add_python_test(Annotate.OtherProgramsReadIt cli/annotate_test.py)
add_python_test(Outputs.NothingIsDestroyed cli/outputs_test.py)
add_python_test(Matches.VerdictsCanBeBelieved cli/matches_test.py)
add_python_test(Records.AreReadAsTheyWereSaved cli/reading_test.py)
add_python_test(Http.OtherProgramsUseIt gateway/http_test.py)
add_python_test(Http.PeoplePlayThroughIt gateway/websocket_test.py)
add_python_test(Http.EditedRecordsLoseNothing gateway/records_test.py)
add_python_test(Http.TheStoreCanBeKeptRunning gateway/store_test.py)
add_python_test(Export.OtherProgramsReproduceIt core/model/export_test.py)

add_subdirectory(fuzz)
