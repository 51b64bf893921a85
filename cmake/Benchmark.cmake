# What jobs/benchmark.sh sets the program's time beside.
add_executable(inflate_floor jobs/benchmark/inflate_floor.c)
target_compile_options(inflate_floor PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(inflate_floor PRIVATE dependency::hdf5 dependency::deflate)

add_custom_target(benchmark_programs)
add_dependencies(benchmark_programs shearwater shearwater_library kernel_benchmark inflate_floor)
