# lapfit::lapfit and lapfit::static, both made of cargo's static library. Linking the shared one here
# gives it the SONAME or install name that cargo does not.

set(header "${PROJECT_SOURCE_DIR}/include/lapfit.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "[ *]lapfit_[a-z0-9_]+\\(" functions "${declarations}")
list(TRANSFORM functions REPLACE "[ *(]" "")
set(includes "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

# The linker's options for exporting these symbols and no others. On Windows there are none.
function(lapfit_export_options result name)
  set(file "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  set(options "")
  if(APPLE)
    list(JOIN ARGN "\n_" names)
    file(GENERATE OUTPUT "${file}.exports" CONTENT "_${names}\n")
    set(options "LINKER:-exported_symbols_list,${file}.exports" LINKER:-dead_strip)
  elseif(NOT WIN32)
    list(JOIN ARGN "; " names)
    file(GENERATE OUTPUT "${file}.map" CONTENT "{ global: ${names}; local: *; };\n")
    set(options "LINKER:--version-script=${file}.map" LINKER:--gc-sections LINKER:-z,noexecstack)
  endif()
  set(${result} ${options} PARENT_SCOPE)
endfunction()

# Makes a shared library or module export these symbols and no others.
function(lapfit_export_only target)
  lapfit_export_options(options ${target} ${ARGN})
  target_link_options(${target} PRIVATE ${options})
  if(WIN32)
    set(file "${CMAKE_CURRENT_BINARY_DIR}/${target}.def")
    list(JOIN ARGN "\n" names)
    file(GENERATE OUTPUT "${file}" CONTENT "EXPORTS\n${names}\n")
    target_sources(${target} PRIVATE "${file}")
  endif()
endfunction()

# The linker takes from an archive only what is referred to.
list(JOIN functions ",\n    (function)" table)
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/functions.c" CONTENT
  "#include <lapfit.h>\ntypedef void (*function)(void);\nconst function every_function[] = {\n    (function)${table}};\n")
add_library(lapfit SHARED "${PROJECT_BINARY_DIR}/functions.c")
add_library(lapfit::lapfit ALIAS lapfit)
add_dependencies(lapfit lapfit_cargo)
target_include_directories(lapfit PUBLIC ${includes})
target_link_libraries(lapfit PRIVATE "${rust_archive}" ${native_libraries})
# The interface only ever grows, so the SONAME does not follow the version.
set_target_properties(lapfit PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
lapfit_export_only(lapfit ${functions})

set(static_archive "${PROJECT_BINARY_DIR}/${archive_name}")
execute_process(COMMAND "${CMAKE_LINKER}" --help OUTPUT_VARIABLE linker_help ERROR_QUIET)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_OBJCOPY AND linker_help MATCHES "Report bugs" AND linker_help MATCHES "force-group-allocation")
  # One object in which Rust's own symbols are local, so that they cannot clash with another Rust library.
  list(TRANSFORM functions PREPEND "--undefined=" OUTPUT_VARIABLE roots)
  set(seal
    COMMAND "${CMAKE_LINKER}" -r --gc-sections --force-group-allocation -z noexecstack ${roots} -o lapfit.o "${rust_archive}"
    COMMAND "${CMAKE_OBJCOPY}" --strip-debug -R .llvmbc -R .llvmcmd --wildcard "--keep-global-symbol=lapfit_*" lapfit.o
    COMMAND "${CMAKE_COMMAND}" -E rm -f "${static_archive}"
    COMMAND "${CMAKE_AR}" rcs "${static_archive}" lapfit.o)
else()
  set(seal COMMAND "${CMAKE_COMMAND}" -E copy "${rust_archive}" "${static_archive}")
endif()
add_custom_command(OUTPUT "${static_archive}" ${seal} DEPENDS "${rust_archive}" lapfit_cargo VERBATIM)
add_custom_target(lapfit_archive ALL DEPENDS "${static_archive}")

add_library(lapfit_static INTERFACE)
add_library(lapfit::static ALIAS lapfit_static)
add_dependencies(lapfit_static lapfit_archive)
set_target_properties(lapfit_static PROPERTIES EXPORT_NAME static)
target_include_directories(lapfit_static INTERFACE ${includes})
set(installed_archive "${CMAKE_INSTALL_LIBDIR}/${archive_name}")
if(NOT IS_ABSOLUTE "${installed_archive}")
  set(installed_archive "$<INSTALL_PREFIX>/${installed_archive}")
endif()
target_link_libraries(lapfit_static INTERFACE
  "$<BUILD_INTERFACE:${static_archive}>" "$<INSTALL_INTERFACE:${installed_archive}>" ${native_libraries})
