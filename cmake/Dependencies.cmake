# Each dependency becomes an interface target. scripts/packages.txt names the Debian packages.

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)

# Defines rfeast_dep_<name> from a header and libraries, and sets RFEAST_HAS_<name>.
function(rfeast_find name)
  cmake_parse_arguments(arg "REQUIRED" "HEADER" "LIBRARIES;SUFFIXES" ${ARGN})
  find_path(RFEAST_${name}_INCLUDE ${arg_HEADER} PATH_SUFFIXES ${arg_SUFFIXES})
  set(found ${RFEAST_${name}_INCLUDE})
  set(libraries)
  foreach(library ${arg_LIBRARIES})
    find_library(RFEAST_${library}_LIBRARY ${library} PATH_SUFFIXES ${arg_SUFFIXES})
    list(APPEND libraries ${RFEAST_${library}_LIBRARY})
  endforeach()
  if("${found};${libraries}" MATCHES "NOTFOUND")
    if(arg_REQUIRED)
      message(FATAL_ERROR "${arg_HEADER} or one of the libraries ${arg_LIBRARIES} is missing. "
                          "scripts/install-packages.sh build installs or lists what is needed.")
    endif()
    set(RFEAST_HAS_${name} FALSE PARENT_SCOPE)
    return()
  endif()
  add_library(rfeast_dep_${name} INTERFACE)
  target_include_directories(rfeast_dep_${name} SYSTEM INTERFACE ${found})
  target_link_libraries(rfeast_dep_${name} INTERFACE ${libraries})
  set(RFEAST_HAS_${name} TRUE PARENT_SCOPE)
endfunction()

# OpenBLAS's OpenMP build shares our threads, so it is preferred where there are several.
rfeast_find(BLAS REQUIRED HEADER cblas.h LIBRARIES openblas SUFFIXES openblas-openmp openblas)
rfeast_find(LAPACKE REQUIRED HEADER lapacke.h LIBRARIES lapacke SUFFIXES openblas)
rfeast_find(KLU REQUIRED HEADER klu.h LIBRARIES klu cxsparse SUFFIXES suitesparse)

if(RFEAST_WITH_MUMPS)
  rfeast_find(METIS HEADER metis.h LIBRARIES metis)
  if(RFEAST_HAS_METIS)
    rfeast_find(MUMPS HEADER zmumps_c.h LIBRARIES zmumps_seq SUFFIXES MUMPS)
    rfeast_find(MUMPS_MPI HEADER zmumps_c.h LIBRARIES zmumps SUFFIXES MUMPS)
  endif()
endif()
if(RFEAST_WITH_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
