shearwater_layer(physics sw_base)
# A method that a switch leaves out must not build.
target_compile_options(sw_physics PRIVATE -Werror=switch)
shearwater_wide_variants(physics kernel)
# The same solve in scalar float64 with libm: the yardstick of the tests and the benchmark.
shearwater_variant(physics kernel scalar)

add_executable(kernel_benchmark ${PROJECT_SOURCE_DIR}/jobs/benchmark/kernel.c)
target_compile_options(kernel_benchmark PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(kernel_benchmark PRIVATE sw_physics)
