# rfeast-study puts this folder, or the installed one, on its solvers' PATH.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/adapters)

set(scripts with_lapack.py with_paper.sh with_primme.py with_scipy.py)
foreach(script ${scripts})
  configure_file(${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${script} COPYONLY)
endforeach()
install(PROGRAMS ${scripts} DESTINATION ${adapter_folder})
set(slepc_sources with_slepc.c slepc_nonlinear.c slepc_support.c)
install(FILES ${slepc_sources} slepc_support.h with_spectra.cpp
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/rfeast/adapters)

if(NOT RFEAST_WITH_PEERS)
  return()
endif()

function(add_slepc_adapter name field)
  foreach(package petsc slepc)
    set(root /usr/lib/${package}dir/${package}-${field})
    find_path(RFEAST_${package}_${field}_INCLUDE ${package}conf.h PATHS ${root}/include)
    find_library(RFEAST_${package}_${field}_LIBRARY ${package}_${field} PATHS ${root}/lib)
    list(APPEND includes ${RFEAST_${package}_${field}_INCLUDE})
    list(PREPEND libraries ${RFEAST_${package}_${field}_LIBRARY})
  endforeach()
  if("${includes};${libraries}" MATCHES NOTFOUND OR NOT TARGET MPI::MPI_C)
    return()
  endif()
  # It shares the parser of functions.
  set(shared ${PROJECT_SOURCE_DIR}/solver/src)
  add_executable(${name} ${slepc_sources}
    ${shared}/function/expression.c ${shared}/function/parser.c ${shared}/support/support.c)
  target_include_directories(${name} PRIVATE ${shared} ${PROJECT_SOURCE_DIR}/solver/include)
  target_include_directories(${name} SYSTEM PRIVATE ${includes})
  # PETSc would take the system's default BLAS. It gets the one that rfeast has.
  target_link_options(${name} PRIVATE LINKER:--no-as-needed)
  target_link_libraries(${name} PRIVATE rfeast_dep_BLAS ${libraries} MPI::MPI_C m)
  set_target_properties(${name} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${name} DESTINATION ${adapter_folder})
endfunction()

add_slepc_adapter(with_slepc real)
add_slepc_adapter(with_slepc_complex complex)

find_path(RFEAST_SPECTRA_INCLUDE Spectra/SymEigsSolver.h)
find_path(RFEAST_EIGEN_INCLUDE Eigen/Sparse PATH_SUFFIXES eigen3)
if(RFEAST_SPECTRA_INCLUDE AND RFEAST_EIGEN_INCLUDE)
  include(CheckCXXCompilerFlag)
  enable_language(CXX)
  add_executable(with_spectra with_spectra.cpp)
  target_compile_features(with_spectra PRIVATE cxx_std_17)
  target_include_directories(with_spectra SYSTEM PRIVATE ${RFEAST_SPECTRA_INCLUDE} ${RFEAST_EIGEN_INCLUDE})
  # Eigen picks its vector instructions as it is compiled. GCC warns of its AVX-512 code in error.
  check_cxx_compiler_flag(-march=native RFEAST_HAS_NATIVE)
  target_compile_options(with_spectra PRIVATE $<$<BOOL:${RFEAST_HAS_NATIVE}>:-march=native>
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  install(TARGETS with_spectra DESTINATION ${adapter_folder})
endif()
