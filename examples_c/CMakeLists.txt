function(add_example name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE lapfit::lapfit $<$<NOT:$<BOOL:${MSVC}>>:m> ${ARGN})
endfunction()

add_example(texture texture.c)
add_example(transform_coding transform_coding.c)
add_example(dump_to_tables dump_to_tables.c)
add_example(filter_bank filter_bank.c)
add_example(sensors sensors.c)

# What a search would find is the host's.
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_FIND_ROOT_PATH AND NOT CMAKE_SYSROOT)
  return()
endif()

find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_FOUND)
  add_example(eigen_example eigen.cpp Eigen3::Eigen)
else()
  message(STATUS "Eigen was not found, so its example is left out")
endif()

# Debian can hold Open MPI's compiler wrapper without its headers, and FindMPI fails outright on that.
# So this looks for a wrapper that works, unless one was named.
if(NOT MPI_C_COMPILER AND NOT WIN32)
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/has_mpi.c" "#include <mpi.h>\n")
  foreach(suffix .mpich "")
    execute_process(COMMAND mpicc${suffix} -E has_mpi.c WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}"
      RESULT_VARIABLE mpi_failure OUTPUT_QUIET ERROR_QUIET)
    if(NOT mpi_failure)
      set(MPI_EXECUTABLE_SUFFIX "${suffix}")
      break()
    endif()
  endforeach()
endif()
if(NOT mpi_failure)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(MPI_C_FOUND)
  add_example(mpi_training mpi_training.c MPI::MPI_C)
else()
  message(STATUS "MPI was not found, so its example is left out")
endif()
