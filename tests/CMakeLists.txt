find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cc support/*.cc)
add_executable(ludus_tests ${sources})
ludus_expose_folder(ludus_tests)
target_link_libraries(ludus_tests PRIVATE ludus_cli GTest::gmock GTest::gtest_main)
# The tests' own code need not be fast, and unoptimised it compiles in half the time.
target_compile_options(ludus_tests PRIVATE -O0)
add_dependencies(ludus_tests ludus)
gtest_discover_tests(ludus_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 600)

# scripts/test makes this Python.
add_test(NAME Uci.PythonChessDrivesIt
  COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python ${CMAKE_CURRENT_SOURCE_DIR}/engines/uci_test.py $<TARGET_FILE:ludus>)
set_tests_properties(Uci.PythonChessDrivesIt PROPERTIES TIMEOUT 600)

add_subdirectory(fuzz)
