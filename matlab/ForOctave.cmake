# The target lapfit_mex, for Octave. mkoctfile does the link, as what a MEX file must hold and link
# changes between Octave's releases.

find_program(LAPFIT_MKOCTFILE mkoctfile)
if(NOT LAPFIT_MKOCTFILE)
  message(FATAL_ERROR "LAPFIT_MEX needs MATLAB (set Matlab_ROOT_DIR) or Octave with mkoctfile (Debian: octave-dev).")
endif()
execute_process(COMMAND "${LAPFIT_MKOCTFILE}" -p OCTINCLUDEDIR
  OUTPUT_VARIABLE headers OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
message(STATUS "lapfit: the toolbox is for Octave, by ${LAPFIT_MKOCTFILE}")

add_library(lapfit_gateway OBJECT "${gateway}")
set_target_properties(lapfit_gateway PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(lapfit_gateway SYSTEM PRIVATE "${headers}" "${headers}/..")
target_link_libraries(lapfit_gateway PRIVATE lapfit::static)

# From Octave 10 on, mkoctfile adds a symbol with the version of the MEX library, which must be exported.
lapfit_export_options(export_options lapfit_mex mexFunction "__octave_mex_*")
list(TRANSFORM export_options REPLACE "^LINKER:" "-Wl,")

# mkoctfile does not quote what it passes on, so it runs in this folder, on names with no space.
set(mex_file "${mex_folder}/lapfit_mex.mex")
string(REPLACE "${CMAKE_CURRENT_BINARY_DIR}/" "" export_options "${export_options}")
add_custom_command(OUTPUT "${mex_file}"
  COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_OBJECTS:lapfit_gateway> gateway.o
  COMMAND "${CMAKE_COMMAND}" -E copy "${static_archive}" liblapfit.a
  COMMAND "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}" "CXXLD=${CMAKE_CXX_COMPILER}"
    "${LAPFIT_MKOCTFILE}" --mex -o lapfit_mex.mex gateway.o liblapfit.a ${native_libraries} ${runtime_options} ${export_options}
  COMMAND "${CMAKE_COMMAND}" -E copy lapfit_mex.mex "${mex_file}"
  DEPENDS lapfit_gateway $<TARGET_OBJECTS:lapfit_gateway> lapfit_archive "${static_archive}"
  VERBATIM)
add_custom_target(lapfit_mex ALL DEPENDS "${mex_file}")
