# The harness sees rfeast.h alone, and links the shared library to prove it.
add_library(harness STATIC
  support/csv.c support/support.c support/words.c
  problems/stencils.c problems/elasticity.c problems/fingerprint.c problems/manifest.c
  problems/problem.c problems/scaling.c problems/spectrum.c
  baselines/dense.c
  experiments/added.c experiments/checks.c experiments/environment.c experiments/experiments.c
  experiments/rates.c experiments/regression.c
  report/bench.c report/claims.c report/everyday.c report/findings.c report/floors.c
  report/parts.c report/report.c report/results.c report/runs.c report/speed.c report/summary.c report/timing.c report/table.c report/tables.c report/targets.c report/verdict.c)
target_include_directories(harness PUBLIC . ${PROJECT_SOURCE_DIR}/solver/include)
target_include_directories(harness SYSTEM PRIVATE ${RFEAST_KLU_INCLUDE})
target_link_libraries(harness PUBLIC rfeast_dep_LAPACKE rfeast_dep_BLAS OpenMP::OpenMP_C m)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(STRIP "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}}" flags)
set_property(SOURCE experiments/environment.c PROPERTY COMPILE_DEFINITIONS
  "HARNESS_COMPILER=\"${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}\""
  "HARNESS_FLAGS=\"${flags}\"")

function(harness_add_program name)
  cmake_parse_arguments(arg "" "" "LINK" ${ARGN})
  add_executable(${name} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE harness ${arg_LINK})
endfunction()

harness_add_program(rfeast-harness main.c LINK rfeast)
harness_add_program(rfeast-dense baselines/main.c LINK rfeast)
harness_add_program(rfeast-bench-ours bench/driver.c bench/peak.c bench/ours.c LINK rfeast)
harness_add_program(rfeast-bench-lapack bench/driver.c bench/peak.c bench/lapack.c LINK rfeast)
# The one program here that reaches into the solver, to time its kernel alone.
add_executable(rfeast-kernel-bench bench/kernel_bench.c)
target_link_libraries(rfeast-kernel-bench PRIVATE rfeast_static)
if(TARGET rfeast_mpi)
  harness_add_program(rfeast-bench-ours-mpi bench/driver.c bench/peak.c bench/ours.c LINK rfeast_mpi MPI::MPI_C)
  target_compile_definitions(rfeast-bench-ours-mpi PRIVATE BENCH_MPI)
endif()

if(RFEAST_WITH_PEERS)
  # PETSc brings MPI and its MUMPS, so its drivers take the library that is built on those.
  foreach(field real complex)
    foreach(package petsc slepc)
      set(root /usr/lib/${package}dir/${package}-${field})
      find_path(RFEAST_${package}_${field}_INCLUDE ${package}conf.h PATHS ${root}/include REQUIRED)
      find_library(RFEAST_${package}_${field}_LIBRARY ${package}_${field} PATHS ${root}/lib REQUIRED)
    endforeach()
    harness_add_program(rfeast-bench-slepc-${field} bench/driver.c bench/peak.c bench/slepc.c LINK rfeast_mpi
      ${RFEAST_slepc_${field}_LIBRARY} ${RFEAST_petsc_${field}_LIBRARY} MPI::MPI_C)
    target_include_directories(rfeast-bench-slepc-${field} SYSTEM PRIVATE
      ${RFEAST_slepc_${field}_INCLUDE} ${RFEAST_petsc_${field}_INCLUDE})
  endforeach()
endif()

if(RFEAST_BUILD_TESTS)
  add_subdirectory(tests)
endif()
