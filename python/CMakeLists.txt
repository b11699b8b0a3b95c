find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cc)
nanobind_add_module(_ludus NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
# nanobind's own sources are not held to this project's warnings.
target_compile_options(nanobind-static PRIVATE -w)
ludus_expose_folder(_ludus)
target_link_libraries(_ludus PRIVATE ludus_arena ludus_games ludus_run)
# Other packages bring their own copies of Protocol Buffers and fmt, which must not meet these.
target_link_options(_ludus PRIVATE LINKER:--exclude-libs,ALL)

nanobind_add_stub(ludus_stub MODULE _ludus OUTPUT _ludus.pyi
  PYTHON_PATH $<TARGET_FILE_DIR:_ludus> DEPENDS _ludus)
install(TARGETS _ludus LIBRARY DESTINATION ludus)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_ludus.pyi DESTINATION ludus)
