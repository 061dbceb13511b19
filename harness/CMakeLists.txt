# The paper's programs see rfeast.h alone, and link the shared library to prove it.
add_library(harness STATIC
  support/csv.c support/support.c support/words.c
  problems/attachments.c problems/builtin.c problems/constrained.c problems/elasticity.c problems/fingerprint.c
  problems/lattices.c problems/manifest.c problems/modal.c problems/models.c problems/problem.c
  problems/scaling.c problems/spectrum.c problems/stencils.c
  baselines/dense.c
  experiments/added.c experiments/checks.c experiments/environment.c experiments/experiments.c
  experiments/rates.c experiments/regression.c
  report/bench.c report/claims.c report/findings.c report/floors.c report/report.c report/results.c
  report/speed.c report/summary.c report/table.c report/tables.c report/timing.c report/verdict.c)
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
# These three reach into the solver, to time its kernels alone.
add_executable(rfeast-cost-fit bench/cost_fit.c)
target_link_libraries(rfeast-cost-fit PRIVATE rfeast_static)
add_executable(rfeast-dense-bench bench/dense_bench.c)
target_link_libraries(rfeast-dense-bench PRIVATE rfeast_static)
add_executable(rfeast-kernel-bench bench/kernel_bench.c)
target_link_libraries(rfeast-kernel-bench PRIVATE rfeast_static)

rfeast_find(JANSSON HEADER jansson.h LIBRARIES jansson)
rfeast_find(MD HEADER sha2.h LIBRARIES md)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND RFEAST_HAS_JANSSON AND RFEAST_HAS_MD)
  set(adapter_folder ${CMAKE_INSTALL_LIBEXECDIR}/rfeast)
  add_subdirectory(study)
  add_subdirectory(adapters)
else()
  message(WARNING "rfeast-study is left out. It needs Linux, libjansson-dev and libmd-dev.")
endif()

if(RFEAST_BUILD_TESTS)
  add_subdirectory(tests)
endif()
