cmake_minimum_required(VERSION 3.16)
project(shearwater VERSION 0.1.0 LANGUAGES C DESCRIPTION "Offshore wind climatology")

option(SHEARWATER_TESTS "Build the tests, where CUnit is found" ON)
option(SHEARWATER_WERROR "Treat warnings as errors (for CI)" OFF)
option(SHEARWATER_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 SW_VERSION="${PROJECT_VERSION}")
# No contraction by default, so that code cloned for several instruction sets rounds alike in each.
add_compile_options(-fno-math-errno -fno-trapping-math -ffp-contract=off)
# GCC 12 can rewrite a loop over several arrays with a null base address, and then drop the loop as undefined.
add_compile_options(-fno-delete-null-pointer-checks)
if(SHEARWATER_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=address,undefined)
endif()
set(SHEARWATER_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
    $<$<BOOL:${SHEARWATER_WERROR}>:-Werror>)

# One library for each folder of src/. Each links only those below it.
function(shearwater_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.c ${PROJECT_SOURCE_DIR}/src/${name}/*.h)
  add_library(sw_${name} STATIC ${sources})
  set_target_properties(sw_${name} PROPERTIES LINKER_LANGUAGE C)
  target_include_directories(sw_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_compile_options(sw_${name} PRIVATE ${SHEARWATER_WARNINGS})
  target_link_libraries(sw_${name} PUBLIC ${ARGN})
endfunction()

shearwater_layer(base m)
include(cmake/Physics.cmake)
shearwater_layer(stats sw_physics OpenMP::OpenMP_C)
shearwater_layer(output sw_stats dependency::netcdf)
shearwater_layer(input sw_output dependency::hdf5 dependency::udunits dependency::deflate dependency::csv)
shearwater_layer(job sw_input dependency::yaml)
shearwater_layer(run sw_job MPI::MPI_C)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(shearwater ${cli_sources})
target_compile_options(shearwater PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(shearwater PRIVATE sw_run)

include(cmake/Benchmark.cmake)
include(cmake/Sanitize.cmake)
include(cmake/Install.cmake)
if(SHEARWATER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
