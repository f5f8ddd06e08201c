# The target lapfit_mex, for MATLAB. matlab_add_mex would also link MatlabEngine and MatlabDataArray,
# which the C API does not need, and with which a MEX file may not load on macOS.

message(STATUS "lapfit: the toolbox is for MATLAB, in ${Matlab_ROOT_DIR}")
if(LAPFIT_OPENBLAS)
  message(FATAL_ERROR "OpenBLAS has 32-bit indices, which crash inside MATLAB. Turn LAPFIT_OPENBLAS off.")
endif()

add_library(lapfit_mex MODULE "${gateway}")
target_include_directories(lapfit_mex SYSTEM PRIVATE ${Matlab_INCLUDE_DIRS})
target_compile_definitions(lapfit_mex PRIVATE MATLAB_MEX_FILE MATLAB_DEFAULT_RELEASE=R2017b)
target_link_libraries(lapfit_mex PRIVATE lapfit::static "${Matlab_MEX_LIBRARY}" "${Matlab_MX_LIBRARY}")
target_link_options(lapfit_mex PRIVATE ${runtime_options})

# From R2016b on, a MEX file says which API it was built for.
set(exports mexFunction)
set(api_version "${Matlab_ROOT_DIR}/extern/version/c_mexapi_version.c")
if(EXISTS "${api_version}")
  target_sources(lapfit_mex PRIVATE "${api_version}")
  list(APPEND exports mexfilerequiredapiversion)
endif()
lapfit_export_only(lapfit_mex ${exports})

# The generator expression keeps a configuration's name out of the folder.
set_target_properties(lapfit_mex PROPERTIES PREFIX "" SUFFIX ".${Matlab_MEX_EXTENSION}"
  LIBRARY_OUTPUT_DIRECTORY "$<1:${mex_folder}>")
