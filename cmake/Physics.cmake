# src/physics/kernel is compiled once for the baseline, as part of the layer, and again for each variant below.
shearwater_layer(physics sw_base)
file(GLOB kernel_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/physics/kernel/*.c)

function(shearwater_kernel name)
  string(TOUPPER ${name} macro)
  add_library(sw_kernel_${name} OBJECT ${kernel_sources})
  target_compile_definitions(sw_kernel_${name} PRIVATE SW_${macro})
  target_compile_options(sw_kernel_${name} PRIVATE ${SHEARWATER_WARNINGS} ${ARGN})
  target_include_directories(sw_kernel_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  shearwater_kernel(avx2 -mavx2 -mfma)
  shearwater_kernel(avx512 -mavx512f -mavx512dq -mfma)
  target_sources(sw_physics PRIVATE $<TARGET_OBJECTS:sw_kernel_avx2> $<TARGET_OBJECTS:sw_kernel_avx512>)
  target_compile_definitions(sw_physics PRIVATE SW_HAS_AVX)
endif()

# The same solve in scalar float64 with libm: the yardstick of the tests and the benchmark.
shearwater_kernel(scalar)
target_sources(sw_physics PRIVATE $<TARGET_OBJECTS:sw_kernel_scalar>)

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
