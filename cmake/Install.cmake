include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rfeast)
install(TARGETS rfeast EXPORT rfeast LIBRARY)
install(TARGETS rfeast_command RUNTIME)
install(FILES solver/include/rfeast.h TYPE INCLUDE)
if(TARGET rfeast_mpi)
  install(TARGETS rfeast_mpi EXPORT rfeast LIBRARY)
  install(TARGETS rfeast_mpi_command RUNTIME)
  install(FILES solver/include/rfeast_mpi.h TYPE INCLUDE)
endif()
install(FILES docs/rfeast.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/rfeast RENAME copyright)
install(EXPORT rfeast NAMESPACE rfeast:: FILE rfeastConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/rfeastConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/rfeastConfigVersion.cmake DESTINATION ${package_folder})

# The .pc file finds its prefix from its own place, so `cmake --install --prefix` works.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/rfeast.pc.in rfeast.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rfeast.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(is_top_level)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The rfeast maintainers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
