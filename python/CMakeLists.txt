find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cc)
nanobind_add_module(_ludus STABLE_ABI NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
# nanobind's own sources are not held to this project's warnings. Their target's name depends on Python.
get_target_property(nanobind _ludus LINK_LIBRARIES)
target_compile_options(${nanobind} PRIVATE -w)
ludus_expose_folder(_ludus)
target_link_libraries(_ludus PRIVATE ludus_cli)
# The LibTorch module calls training's kernels, which nothing here does.
set_property(TARGET _ludus PROPERTY LINK_LIBRARY_OVERRIDE WHOLE_ARCHIVE,ludus_train)
# With a name of its own, the module finds this library wherever the package is installed.
target_link_options(_ludus PRIVATE LINKER:-soname,_ludus.so LINKER:-Bsymbolic
  LINKER:--version-script,${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

nanobind_add_stub(ludus_stub MODULE _ludus OUTPUT _ludus.pyi
  PYTHON_PATH $<TARGET_FILE_DIR:_ludus> DEPENDS _ludus)
install(TARGETS _ludus LIBRARY DESTINATION ludus)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_ludus.pyi DESTINATION ludus)

# Debian's redis-server is a link to a program that goes by the name that it is called with.
find_program(REDIS_SERVER redis-server REQUIRED)
file(REAL_PATH ${REDIS_SERVER} redis)
install(PROGRAMS ${redis} DESTINATION ludus/bin RENAME redis-server)

# The LibTorch module's sources, and the headers that they may include.
set(core ${PROJECT_SOURCE_DIR}/core)
install(DIRECTORY ${core}/train/torch DESTINATION ludus/source/core/train FILES_MATCHING PATTERN *.cc)
install(DIRECTORY ${core}/config ${core}/game ${core}/inference ${core}/model ${core}/train ${core}/util
  DESTINATION ludus/source/core FILES_MATCHING PATTERN *.h)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/ludus DESTINATION ludus/proto)
