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

add_subdirectory(fuzz)
