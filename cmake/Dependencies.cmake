# Finds each library through pkg-config where it has a file there, and otherwise on CMAKE_PREFIX_PATH, CPATH and
# LIBRARY_PATH, which is what a cluster's modules set.
find_package(PkgConfig QUIET)
find_package(OpenMP REQUIRED COMPONENTS C)

# Defines dependency::NAME.
function(shearwater_find name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "OPTIONAL" "HEADER;DEBIAN" "LIBRARY;MODULE;SUFFIX")
  if(PKG_CONFIG_FOUND AND arg_MODULE)
    pkg_search_module(pc_${name} QUIET ${arg_MODULE})
  endif()
  find_path(${name}_INCLUDE_DIR ${arg_HEADER} HINTS ENV CPATH ${pc_${name}_INCLUDE_DIRS} PATH_SUFFIXES ${arg_SUFFIX})
  find_library(${name}_LIBRARY NAMES ${arg_LIBRARY} NAMES_PER_DIR HINTS ENV LIBRARY_PATH ${pc_${name}_LIBRARY_DIRS})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(dependency::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(dependency::${name} PROPERTIES
      IMPORTED_LOCATION ${${name}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  elseif(NOT arg_OPTIONAL)
    message(FATAL_ERROR "${arg_HEADER} or its library was not found. Install ${arg_DEBIAN}, load its module, "
                        "or add the folder it is installed in to CMAKE_PREFIX_PATH.")
  endif()
endfunction()

shearwater_find(netcdf HEADER netcdf.h LIBRARY netcdf MODULE netcdf DEBIAN libnetcdf-dev)
shearwater_find(hdf5 HEADER hdf5.h LIBRARY hdf5 hdf5_serial MODULE hdf5-serial hdf5 SUFFIX hdf5/serial DEBIAN libhdf5-dev)
shearwater_find(udunits HEADER udunits2.h LIBRARY udunits2 MODULE udunits SUFFIX udunits2 DEBIAN libudunits2-dev)
shearwater_find(yaml HEADER yaml.h LIBRARY yaml MODULE yaml-0.1 DEBIAN libyaml-dev)
shearwater_find(deflate HEADER libdeflate.h LIBRARY deflate MODULE libdeflate DEBIAN libdeflate-dev)
shearwater_find(csv HEADER csv.h LIBRARY csv DEBIAN libcsv-dev)
shearwater_find(eccodes HEADER eccodes.h LIBRARY eccodes MODULE eccodes OPTIONAL)
shearwater_find(cunit HEADER CUnit/CUnit.h LIBRARY cunit MODULE cunit OPTIONAL)
