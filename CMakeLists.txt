cmake_minimum_required(VERSION 3.25)
project(ludus VERSION 0.1.0 LANGUAGES C CXX)

option(LUDUS_WERROR "Treat warnings as errors" OFF)
option(LUDUS_TESTS "Build the tests" ON)
set(LUDUS_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize")

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Folders.cmake)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(games)
add_subdirectory(actor)
add_subdirectory(learner)
add_subdirectory(evaluator)
add_subdirectory(gateway)
add_subdirectory(cli)

if(LUDUS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
