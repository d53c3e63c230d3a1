# What `cmake --install` installs, and the Debian package of the same files.
include(GNUInstallDirs)

configure_file(packaging/hydlac.1 hydlac.1 @ONLY)
file(ARCHIVE_CREATE OUTPUT ${PROJECT_BINARY_DIR}/hydlac.1.gz PATHS ${PROJECT_BINARY_DIR}/hydlac.1
     FORMAT raw COMPRESSION GZip)
file(CREATE_LINK hydlac.1.gz ${PROJECT_BINARY_DIR}/hylagi.1.gz SYMBOLIC)

install(TARGETS hydlac)
install(FILES ${PROJECT_BINARY_DIR}/hylagi DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES ${PROJECT_BINARY_DIR}/hydlac.1.gz ${PROJECT_BINARY_DIR}/hylagi.1.gz
        DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
foreach(command hydlac hylagi)
  install(FILES packaging/completion.bash RENAME ${command}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The hydlac project")
set(CPACK_PACKAGE_DESCRIPTION "hydlac compiles HydLa programs to hybrid automata, runs them in exact
arithmetic, and answers safety and inverse-problem queries. It also runs under
the name hylagi, with HyLaGI's options and output.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, graphviz, parallel, z3")
include(CPack)
