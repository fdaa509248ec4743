include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/foursplit")

install(TARGETS foursplit_lib foursplit_archive foursplit_datasets foursplit_models EXPORT foursplit-targets)
install(EXPORT foursplit-targets NAMESPACE foursplit:: DESTINATION "${package_dir}")
install(DIRECTORY lib/include/ datasets/include/ models/include/ TYPE INCLUDE)
if(TARGET foursplit_mpi)
  install(TARGETS foursplit_mpi EXPORT foursplit-mpi-targets)
  install(EXPORT foursplit-mpi-targets NAMESPACE foursplit:: DESTINATION "${package_dir}")
  install(DIRECTORY models/mpi/include/ TYPE INCLUDE)
endif()

# Every later release serves a program written for an earlier one.
write_basic_package_version_file(foursplit-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/cmake/foursplit-config.cmake tools/cmake/dependencies.cmake
              "${PROJECT_BINARY_DIR}/foursplit-config-version.cmake" DESTINATION "${package_dir}")

# The .pc file finds everything from its own place, so the installed tree can move.
file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(tools/cmake/foursplit.pc.in foursplit.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/foursplit.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY datasets/samples DESTINATION "${CMAKE_INSTALL_DOCDIR}/datasets")
foreach(program foursplit foursplit-mpi)
  if(TARGET ${program})
    install(TARGETS ${program})
    install(FILES "${PROJECT_BINARY_DIR}/tools/foursplit.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1"
            RENAME ${program}.1)
  endif()
endforeach()
if(TARGET foursplit)
  install(FILES "${PROJECT_BINARY_DIR}/tools/foursplit.bash" RENAME foursplit
          DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The foursplit maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "The foursplit command, and the C++ library with its headers.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The libraries are static, so a program that links them needs these too.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "libarmadillo-dev, libopenblas-dev, liblapacke-dev, libboost-iostreams-dev, libfmt-dev, libzip-dev, \
libarchive-dev, libutf8proc-dev, pkg-config")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, libopenmpi-dev")
  include(CPack)
endif()
