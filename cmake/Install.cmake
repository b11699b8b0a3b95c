# What `cmake --install` copies, and the Debian package that CPack makes of it.
include(GNUInstallDirs)
set(shared ${CMAKE_INSTALL_DATADIR}/ludus)

# The command looks for its module in ../lib/ludus, so the tree can be moved.
install(TARGETS ludus DESTINATION bin)
install(TARGETS ludus_torch DESTINATION lib/ludus)
set_target_properties(ludus_torch PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(DIRECTORY configs models DESTINATION ${shared})
install(DIRECTORY proto/ludus DESTINATION ${shared}/proto)
install(FILES cli/completion.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ludus)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN __pycache__ EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Ludus project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "trains and serves programs that play board games")
set(CPACK_PACKAGE_DESCRIPTION "Self-play and training from records for Go, chess, Connect 4,
Othello and Connect6, with a web page, gRPC, GTP and UCI to play the results.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION games)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# LibTorch takes any BLAS. This one is fast, and shares its threads.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-openmp, redis-server")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, gnugo, stockfish")
include(CPack)
