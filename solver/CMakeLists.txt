add_library(rfeast_internal INTERFACE)
target_include_directories(rfeast_internal INTERFACE include src)
target_link_libraries(rfeast_internal INTERFACE
  rfeast_dep_KLU rfeast_dep_LAPACKE rfeast_dep_BLAS ZLIB::ZLIB OpenMP::OpenMP_C Threads::Threads m)
foreach(optional ARCHIVE MATIO HDF5)
  if(RFEAST_HAS_${optional})
    target_compile_definitions(rfeast_internal INTERFACE RFEAST_HAS_${optional})
    target_link_libraries(rfeast_internal INTERFACE rfeast_dep_${optional})
  endif()
endforeach()

add_library(rfeast_core OBJECT
  src/support/address_space.c src/support/crew.c
  src/support/memory.c src/support/parallel.c src/support/progress.c
  src/support/imports.c src/support/instructions.c src/support/metis_guard.c
  src/support/support.c src/support/turns.c
  src/matrix/sliced.c src/matrix/sparse.c src/matrix/symmetry.c
  src/files/choices.c src/files/fields.c src/files/fortran_format.c src/files/harwell_boeing.c
  src/files/inflate.c src/files/matlab.c src/files/matlab_frame.c src/files/matrix_file.c
  src/files/matrix_market.c src/files/members.c src/files/mirror.c src/files/packing.c
  src/files/petsc.c src/files/place.c src/files/source.c src/files/stored_matrix.c
  src/files/text_file.c src/files/text_format.c src/files/triplets.c
  src/files/column_names.c src/files/dense_table.c src/files/preamble.c src/files/table.c
  src/files/table_header.c src/files/table_kind.c src/files/triplet_layout.c
  src/files/decimal.c src/files/links.c src/files/matlab_hdf5.c src/files/npy.c src/files/npz.c src/files/precision.c
  src/dense/block.c src/dense/cholesky.c src/dense/eigen.c src/dense/lapack_call.c src/dense/pairs.c
  src/dense/qr.c src/dense/schur.c src/dense/schur_form.c src/dense/singular.c
  src/dense/dense_kernel.c src/dense/hessenberg.c src/dense/householder.c
  src/dense/qr_algorithm.c src/dense/schur_vectors.c src/dense/window.c
  src/kernel/kernel.c src/kernel/narrow.c src/kernel/panel.c src/kernel/vector.c
  src/frontal/assemble.c src/frontal/domains.c src/frontal/factors.c src/frontal/front.c
  src/frontal/forecast.c src/frontal/graph.c src/frontal/signs.c src/frontal/solve.c src/frontal/tree.c
  src/pencil/assembly.c src/pencil/callbacks.c
  src/pencil/combination.c src/pencil/equilibrate.c src/pencil/grading.c src/pencil/newton_scaling.c
  src/pencil/pencil.c src/pencil/row_ratios.c
  src/contour/quadrature.c src/contour/region.c
  src/function/approximant.c src/function/chart.c src/function/descent.c
  src/function/expression.c src/function/function.c src/function/parser.c
  src/function/poles.c src/function/realization.c src/function/singularities.c
  src/goal/branches.c src/goal/goal.c src/goal/zone.c
  src/factor/callback_backend.c src/factor/cost.c src/factor/frontal_backend.c
  src/factor/klu_backend.c src/factor/lu.c src/factor/lu_fronts.c src/factor/lu_pivoted.c
  src/factor/strip_factors.c src/factor/strip_plan.c
  src/operator/filter.c src/operator/inverse.c src/operator/operator.c src/operator/shift_invert.c
  src/operator/sweep.c
  src/subspace/arnoldi.c src/subspace/basis.c src/subspace/definite.c src/subspace/gram_schmidt.c
  src/subspace/multiple.c src/subspace/residual.c src/subspace/restarts.c src/subspace/ritz.c
  src/subspace/sequence.c src/subspace/sketch.c src/subspace/trace.c
  src/subspace/compact.c src/subspace/gauge.c src/subspace/sketched_basis.c
  src/problem/constrained.c src/problem/definiteness.c src/problem/problem.c src/problem/regular.c
  src/problem/request.c src/problem/result.c src/problem/run.c src/problem/status.c
  src/problem/substitution.c src/problem/triangular.c src/problem/scaled_sum.c src/problem/sum.c
  src/problem/recall.c src/problem/transversal.c src/frontal/kept_tree.c
  src/track/matching.c src/track/modes.c src/track/shapes.c
  src/verify/answer.c src/verify/candidates.c src/verify/census.c src/verify/completeness.c
  src/verify/conclude.c src/verify/copies.c src/verify/cover.c src/verify/determinant.c
  src/verify/dual.c src/verify/errors.c src/verify/extension.c src/verify/exterior.c
  src/verify/krylov_bound.c src/verify/merge.c src/verify/piece.c src/verify/report.c
  src/verify/seams.c src/verify/selection.c src/verify/standing.c src/verify/verify.c
  src/verify/polynomial_bound.c src/verify/ranked.c src/verify/winding.c
  src/verify/lift.c src/verify/nonlinear.c src/verify/principal_part.c
  src/verify/resolvent.c src/verify/resolvent_bound.c src/verify/roots.c
  src/verify/witness.c
  src/engine/cayley.c src/engine/contour.c src/engine/dense.c src/engine/design.c
  src/engine/krylov.c src/engine/krylov_forecast.c src/engine/krylov_ritz.c
  src/engine/krylov_search.c src/engine/krylov_shift.c src/engine/search.c
  src/engine/products.c src/engine/products_filter.c src/engine/products_pairs.c
  src/engine/products_ritz.c src/engine/linearization.c src/engine/newton.c src/engine/toar.c
  src/paper/paper.c src/paper/paper_check.c
  src/plan/cells.c src/plan/explain.c src/plan/left.c src/plan/line.c src/plan/opening.c
  src/plan/plan.c src/plan/polish.c src/plan/queue.c src/plan/refine.c src/plan/review.c
  src/plan/solve.c src/plan/step.c src/plan/successors.c src/plan/wave.c
  src/plan/contest.c src/plan/half_plane.c src/plan/unfactored.c
  src/plan/nonlinear.c src/plan/nonlinear_count.c src/plan/nonlinear_left.c
  src/plan/nonlinear_nearest.c src/plan/survey.c
  src/api/functions.c src/api/sweep.c src/api/nonlinear.c
  src/api/count.c src/api/matrix.c src/api/region.c src/api/result.c src/api/solve.c)
target_link_libraries(rfeast_core PRIVATE rfeast_internal)
set(core_objects $<TARGET_OBJECTS:rfeast_core>)

# One copy of the loops for each instruction set; support/instructions.c picks one at run time.
macro(rfeast_add_kernel name doubles)
  add_library(rfeast_kernel_${name} OBJECT
    src/dense/dense_loops.c src/kernel/kernel_loops.c src/kernel/narrow_loops.c
    src/kernel/strip_loops.c)
  target_link_libraries(rfeast_kernel_${name} PRIVATE rfeast_internal)
  target_compile_definitions(rfeast_kernel_${name} PRIVATE
    KERNEL_SYMBOL=kernel_${name} NARROW_SYMBOL=narrow_${name} KERNEL_NAME="${name}"
    DENSE_SYMBOL=dense_${name} STRIP_SYMBOL=strip_${name} VECTOR_DOUBLES=${doubles})
  target_compile_options(rfeast_kernel_${name} PRIVATE -O3 -ffp-contract=fast -fno-math-errno ${ARGN})
  list(APPEND core_objects $<TARGET_OBJECTS:rfeast_kernel_${name}>)
endmacro()
rfeast_add_kernel(portable 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  rfeast_add_kernel(avx2 4 -mavx2 -mfma)
  rfeast_add_kernel(avx512 8 -mavx512f -mavx512vl -mfma)
  foreach(name avx2 avx512)
    target_sources(rfeast_kernel_${name} PRIVATE src/dense/product_loops.c)
    target_compile_definitions(rfeast_kernel_${name} PRIVATE PRODUCT_SYMBOL=product_${name})
  endforeach()
  target_compile_definitions(rfeast_core PRIVATE RFEAST_HAS_X86_KERNELS)
endif()

add_library(rfeast_cli OBJECT cli/arguments.c cli/help.c cli/json.c cli/main.c cli/output_file.c
            cli/hertz.c cli/plot.c cli/step_list.c cli/svg.c
            cli/sweep.c cli/sweep_output.c cli/table.c cli/vectors.c)
target_include_directories(rfeast_cli PRIVATE include)

# A flavour is the core with one build of MUMPS: the sequential one stubs out MPI's symbols, so the
# two cannot meet in one program. It gives a static library with all symbols, for the command and
# the tests, and the shared library.
function(rfeast_add_flavour name mumps launcher)
  add_library(${name}_own OBJECT src/frontal/dissect.c src/factor/shifted.c ${ARGN})
  target_link_libraries(${name}_own PUBLIC rfeast_internal)
  if(RFEAST_HAS_${mumps})
    target_sources(${name}_own PRIVATE src/factor/mumps_backend.c)
    target_compile_definitions(${name}_own PUBLIC RFEAST_HAS_MUMPS)
    target_link_libraries(${name}_own PUBLIC rfeast_dep_METIS rfeast_dep_${mumps})
  endif()

  add_library(${name}_static STATIC ${core_objects})
  target_link_libraries(${name}_static PUBLIC ${name}_own)

  add_library(${name} SHARED ${core_objects})
  add_library(rfeast::${name} ALIAS ${name})
  target_link_libraries(${name} PRIVATE ${name}_own)
  target_include_directories(${name} INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR})
  if(NOT APPLE)
    target_link_options(${name} PRIVATE
      LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/rfeast.map)
  endif()

  add_executable(${name}_command ${launcher} cli/early_start.c $<TARGET_OBJECTS:rfeast_cli>)
  target_link_libraries(${name}_command PRIVATE ${name}_static)
  string(REPLACE _ - command ${name})
  set_target_properties(${name}_command PROPERTIES OUTPUT_NAME ${command})
endfunction()

rfeast_add_flavour(rfeast MUMPS cli/launch_serial.c)
if(MPI_C_FOUND)
  rfeast_add_flavour(rfeast_mpi MUMPS_MPI cli/launch_mpi.c src/api/solve_mpi.c)
  target_compile_definitions(rfeast_mpi_own PRIVATE RFEAST_HAS_MPI)
  target_link_libraries(rfeast_mpi_own PUBLIC MPI::MPI_C)
endif()

if(RFEAST_FUZZ)
  add_executable(rfeast-fuzz tests/fuzz_reader.c)
  add_executable(rfeast-fuzz-functions tests/fuzz_functions.c)
  foreach(fuzzer rfeast-fuzz rfeast-fuzz-functions)
    target_link_libraries(${fuzzer} PRIVATE rfeast_static)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
if(RFEAST_BUILD_TESTS)
  add_subdirectory(tests)
endif()
