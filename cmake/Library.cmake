# libshearwater takes from the layers only the functions that src/library reaches, none of which prints or exits.
file(GLOB library_sources CONFIGURE_DEPENDS src/library/*.c)
add_library(shearwater_library SHARED ${library_sources} src/stats/calibration.c)
set_target_properties(shearwater_library PROPERTIES OUTPUT_NAME shearwater VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(shearwater_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_options(shearwater_library PRIVATE ${SHEARWATER_WARNINGS} -ffunction-sections -fopenmp-simd)
target_link_libraries(shearwater_library PRIVATE sw_physics ${CMAKE_DL_LIBS} pthread)
target_compile_options(sw_base PRIVATE -ffunction-sections)

# Only reading a calibration needs netCDF, so that is a module which the library loads from its own folder when asked.
add_library(calibration_module MODULE src/library/module/reader.c)
set_target_properties(calibration_module PROPERTIES PREFIX "" OUTPUT_NAME shearwater-calibration)
target_compile_options(calibration_module PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(calibration_module PRIVATE sw_result)
target_compile_definitions(shearwater_library PRIVATE SW_CALIBRATION_MODULE="shearwater-calibration${CMAKE_SHARED_MODULE_SUFFIX}")
add_dependencies(shearwater_library calibration_module)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Some compilers export the resolvers of cloned functions, whatever their visibility.
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/library.map CONTENT "{ global: shearwater_*; local: *; };\n")
  foreach(target shearwater_library calibration_module)
    target_link_options(${target} PRIVATE LINKER:--gc-sections LINKER:--version-script=${PROJECT_BINARY_DIR}/library.map)
  endforeach()
  # Nothing links to the module, but CPack wants a soname of every shared object.
  target_link_options(calibration_module PRIVATE LINKER:-soname,shearwater-calibration.so.0)
endif()

add_executable(example_solve ${PROJECT_SOURCE_DIR}/examples/solve.c)
target_compile_options(example_solve PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(example_solve PRIVATE shearwater_library)
