# The fuzz targets, as a project of their own around an instrumented Shearwater. run.sh builds it with Clang.
cmake_minimum_required(VERSION 3.16)
project(shearwater_fuzz LANGUAGES C)

set(SHEARWATER_TESTS OFF CACHE BOOL "")
add_compile_options(-O1 -g -fno-omit-frame-pointer -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_subdirectory(../.. shearwater EXCLUDE_FROM_ALL)

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer,address,undefined)
  target_link_libraries(${name} PRIVATE sw_job)
endforeach()
