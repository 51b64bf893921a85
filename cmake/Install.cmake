# `cmake --install`, and the Debian package that `cpack` makes.
include(CMakePackageConfigHelpers)

# Libraries from a cluster's modules are then found at run time, whichever modules are loaded.
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set_target_properties(shearwater calibration_module PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
install(TARGETS shearwater)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/shearwater)
set_target_properties(shearwater_library PROPERTIES EXPORT_NAME shearwater)
install(TARGETS shearwater_library EXPORT shearwater INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS calibration_module DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY include/shearwater TYPE INCLUDE)
install(EXPORT shearwater NAMESPACE shearwater:: FILE shearwater-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(shearwater-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/shearwater-config-version.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH library_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/shearwater.pc.in shearwater.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/shearwater.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

option(SHEARWATER_MAN_PAGE "Make the manual page, which means running the program during the build" ON)
if(SHEARWATER_MAN_PAGE AND NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT shearwater.1
    COMMAND sh ${PROJECT_SOURCE_DIR}/cmake/man_page.sh $<TARGET_FILE:shearwater> ${PROJECT_VERSION} shearwater.1
    DEPENDS shearwater cmake/man_page.sh VERBATIM)
  add_custom_target(man_page ALL DEPENDS shearwater.1)
  install(FILES ${PROJECT_BINARY_DIR}/shearwater.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(data_folder ${CMAKE_INSTALL_DATADIR}/shearwater)
set(not_results REGEX "(\\.nc|\\.html|\\.checkpoint|\\.out|/__pycache__)$" EXCLUDE)
install(DIRECTORY config examples DESTINATION ${data_folder} ${not_results})
install(DIRECTORY jobs/slurm jobs/pbs DESTINATION ${data_folder}/jobs USE_SOURCE_PERMISSIONS ${not_results})
# Where Debian's Python looks under /usr. It finds the program and the library from there.
install(DIRECTORY src/python/shearwater DESTINATION lib/python3/dist-packages ${not_results})
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC)
# The manual links to these as they lie in the checkout.
file(RELATIVE_PATH manual_to_data ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/shearwater)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/links)
foreach(folder config examples jobs)
  file(CREATE_LINK ${manual_to_data}/${folder} ${PROJECT_BINARY_DIR}/links/${folder} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/links/${folder} TYPE DOC)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Shearwater project" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Extrapolates wind measured near the sea surface to hub height, with atmospheric\n\
stability, for masts, buoys and reanalysis grids in netCDF or GRIB. It holds\n\
the program, libshearwater with its header, and the Python package.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# What the linked libraries do not bring: mpirun, and the shoreline.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "openmpi-bin, gmt-gshhg-low, gmt-gshhg-high")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "netcdf-bin, python3-xarray, python3-netcdf4")
include(CPack)
