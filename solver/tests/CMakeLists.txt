add_library(test_support STATIC families.c family_random.c file_support.c inspect.c
            large_families.c nonlinear_families.c support.c)
target_link_libraries(test_support PUBLIC rfeast_static rfeast_dep_CMOCKA)

set(programs api auto backends count decimal dense exports files frontal kernel krylov large memory nonlinear nonlinear_property number paper parallel parts products promises property quadrature tables units verify)
if(RFEAST_LINKER_WRAPS)
  list(APPEND programs allocation)
endif()
if(RFEAST_HAS_MUMPS AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
  list(APPEND programs host)
endif()
foreach(name ${programs})
  add_executable(test-${name} test_${name}.c)
  target_link_libraries(test-${name} PRIVATE test_support)
  rfeast_add_test(${name} test-${name})
endforeach()
if(RFEAST_LINKER_WRAPS)
  target_link_options(test-allocation PRIVATE
    LINKER:--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc,--wrap=realloc,--wrap=free)
endif()

foreach(kernel portable avx2)
  rfeast_add_test(dense-${kernel} test-dense)
  set_property(TEST dense-${kernel} APPEND PROPERTY ENVIRONMENT RFEAST_KERNEL=${kernel})
endforeach()

# Beside auto's own choice, each engine is forced.
foreach(name auto promises)
  rfeast_add_test(${name}-contour test-${name})
  set_property(TEST ${name}-contour APPEND PROPERTY ENVIRONMENT TEST_ENGINE=contour)
endforeach()
rfeast_add_test(property-contour test-property 200 401 contour)
rfeast_add_test(property-krylov test-property 200 601 krylov)
rfeast_add_test(property-parts test-property 100 801 auto 3)

# Seed 18546 has a Ritz value in the pseudospectrum that meets the tolerance, and is no eigenvalue.
rfeast_add_test(pseudo-eigenvalue test-property 8 18544 contour)

# Seed 3638 has one eigenvalue both in its triangular part and in the rest, and is not defective.
rfeast_add_test(shared-eigenvalue test-property 8 3632)

# Seed 417 asks for the rightmost beside a penalty of 1e20.
rfeast_add_test(large-penalty test-large 9 410)

add_executable(test-cases test_cases.c ../cli/arguments.c)
target_include_directories(test-cases PRIVATE ../cli)
target_link_libraries(test-cases PRIVATE test_support)
rfeast_add_test(cases test-cases 1)
rfeast_add_test(cases-contour test-cases 1 1 contour)
rfeast_add_test(cases-krylov test-cases 1 1 krylov)
rfeast_add_test(more-cases test-cases 1)
set_property(TEST more-cases APPEND PROPERTY ENVIRONMENT HARD_CASES=../shared/more-cases)
set_tests_properties(cases cases-contour cases-krylov more-cases PROPERTIES LABELS unsanitized COST 200)

# The fuzzers' entry points, run on their seeds, so that they keep building.
add_executable(test-fuzz-seeds fuzz_reader.c fuzz_replay.c)
target_link_libraries(test-fuzz-seeds PRIVATE rfeast_static)
file(GLOB seeds files/*)
rfeast_add_test(fuzz-seeds test-fuzz-seeds ${seeds})
add_executable(test-fuzz-functions fuzz_functions.c fuzz_replay.c)
target_link_libraries(test-fuzz-functions PRIVATE rfeast_static)
file(GLOB texts functions/*)
rfeast_add_test(fuzz-functions test-fuzz-functions ${texts} ${seeds})

foreach(name delay disk matrix_free sweep)
  add_executable(example-${name} ../examples/${name}.c)
  target_link_libraries(example-${name} PRIVATE rfeast m)
  rfeast_add_test(example-${name} example-${name})
endforeach()

rfeast_add_test(command ${CMAKE_CURRENT_SOURCE_DIR}/command.sh ${PROJECT_BINARY_DIR})
rfeast_add_test(nonlinear-command ${CMAKE_CURRENT_SOURCE_DIR}/nonlinear.sh ${PROJECT_BINARY_DIR})
rfeast_add_test(sweep-command ${CMAKE_CURRENT_SOURCE_DIR}/sweep.sh ${PROJECT_BINARY_DIR})
rfeast_add_test(ends ${CMAKE_CURRENT_SOURCE_DIR}/ends.sh ${PROJECT_BINARY_DIR})
rfeast_add_test(formats ${CMAKE_CURRENT_SOURCE_DIR}/formats.sh ${PROJECT_BINARY_DIR}
                $<IF:$<BOOL:${RFEAST_HAS_ARCHIVE}>,TRUE,FALSE> $<IF:$<BOOL:${RFEAST_HAS_MATIO}>,TRUE,FALSE>)
rfeast_add_test(exported-samples ${CMAKE_CURRENT_SOURCE_DIR}/exported_samples.sh ${PROJECT_BINARY_DIR}
                $<AND:$<BOOL:${RFEAST_HAS_ARCHIVE}>,$<BOOL:${RFEAST_HAS_HDF5}>>)
rfeast_add_test(serial-blas ${CMAKE_CURRENT_SOURCE_DIR}/serial_blas.sh ${PROJECT_BINARY_DIR})
rfeast_add_test(memory-limit ${CMAKE_CURRENT_SOURCE_DIR}/memory_limit.sh ${PROJECT_BINARY_DIR}
                $<$<BOOL:${RFEAST_HAS_MUMPS}>:mumps>)
rfeast_add_test(install ${CMAKE_CURRENT_SOURCE_DIR}/install.sh ${PROJECT_BINARY_DIR})
# The sanitizers' shadow memory spoils a measured peak, and their run time does not install.
# serial-blas repeats the test api on another BLAS.
set_property(TEST memory-limit install serial-blas APPEND PROPERTY LABELS unsanitized)

if(TARGET rfeast_mpi AND RFEAST_LINKER_WRAPS)
  add_executable(test-mpi-failure test_mpi_failure.c)
  target_link_libraries(test-mpi-failure PRIVATE rfeast_mpi_static)
  target_link_options(test-mpi-failure PRIVATE LINKER:--wrap=calloc,--wrap=aligned_alloc)
endif()
if(TARGET rfeast_mpi)
  rfeast_add_test(mpi ${CMAKE_CURRENT_SOURCE_DIR}/mpi.sh ${PROJECT_BINARY_DIR} ${RFEAST_HAS_MUMPS_MPI})
endif()
