# What `pip install .` puts inside the Python package. A wheel has no symbolic links, so the library has one name.
set_target_properties(shearwater_library PROPERTIES NO_SONAME ON)
set_property(TARGET shearwater_library PROPERTY VERSION)
set_target_properties(shearwater calibration_module PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS shearwater DESTINATION bin)
install(TARGETS shearwater_library calibration_module DESTINATION lib)
