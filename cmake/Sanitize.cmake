# Compiled in every build, so that the compiler and the linter see it, but linked only under the sanitizers.
add_library(mpi_leaks OBJECT tests/sanitize/mpi_leaks.c)
target_compile_options(mpi_leaks PRIVATE ${SHEARWATER_WARNINGS})
target_link_libraries(mpi_leaks PRIVATE MPI::MPI_C)
if(SHEARWATER_SANITIZE)
  target_sources(sw_run INTERFACE $<TARGET_OBJECTS:mpi_leaks>)
endif()
