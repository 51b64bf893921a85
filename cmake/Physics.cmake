shearwater_layer(physics sw_base)
# A method that a switch leaves out must not build.
target_compile_options(sw_physics PRIVATE -Werror=switch)
shearwater_wide_variants(physics kernel)
# The same solve in scalar float64 with libm: the yardstick of the tests and the benchmark.
shearwater_variant(physics kernel scalar)

# libshearwater takes from the layers only the functions that library.c reaches, none of which prints or exits.
add_library(shearwater_library SHARED ${PROJECT_SOURCE_DIR}/src/physics/library.c)
set_target_properties(shearwater_library PROPERTIES OUTPUT_NAME shearwater VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(shearwater_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_options(shearwater_library PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(shearwater_library PRIVATE sw_physics)
target_compile_options(sw_base PRIVATE -ffunction-sections)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Some compilers export the resolvers of cloned functions, whatever their visibility.
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/library.map CONTENT "{ global: shearwater_*; local: *; };\n")
  target_link_options(shearwater_library PRIVATE LINKER:--gc-sections
                      LINKER:--version-script=${PROJECT_BINARY_DIR}/library.map)
endif()

add_executable(example_solve ${PROJECT_SOURCE_DIR}/examples/solve.c)
target_compile_options(example_solve PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(example_solve PRIVATE shearwater_library)

add_executable(kernel_benchmark ${PROJECT_SOURCE_DIR}/jobs/benchmark/kernel.c)
target_compile_options(kernel_benchmark PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(kernel_benchmark PRIVATE sw_physics)
