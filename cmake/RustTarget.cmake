# What Rust calls the platform that the C compiler builds for. These functions read variables alone, so
# tests/package/rust_target.cmake can try them on platforms that are not at hand.

function(lapfit_rust_architecture result)
  list(LENGTH CMAKE_OSX_ARCHITECTURES count)
  if(CMAKE_SYSTEM_NAME STREQUAL "Darwin" AND count GREATER 0)
    set(name "${CMAKE_OSX_ARCHITECTURES}")
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Windows" AND CMAKE_C_COMPILER_ARCHITECTURE_ID)
    # There the system's processor is the host's, whatever the generator's platform.
    set(name "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  else()
    set(name "${CMAKE_SYSTEM_PROCESSOR}")
  endif()
  string(TOLOWER "${name}" name)
  if(name MATCHES "^(x86_64|amd64|x64|x86|i[3-6]86)$")
    set(name x86_64)
    if(CMAKE_SIZEOF_VOID_P EQUAL 4)
      set(name i686)
    endif()
  elseif(name MATCHES "^(aarch64|arm64)$" AND NOT CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(name aarch64)
  else()
    set(name "")
  endif()
  set(${result} "${name}" PARENT_SCOPE)
endfunction()

# The target, or nothing where it is not plain. `host` is rustc's own, and `machine` is what the C
# compiler says to -dumpmachine.
function(lapfit_derive_rust_target result host machine)
  lapfit_rust_architecture(architecture)
  set(system "")
  if(CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    set(system apple-darwin)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Windows")
    if(MSVC OR CMAKE_C_SIMULATE_ID STREQUAL "MSVC")
      set(system pc-windows-msvc)
    elseif(CMAKE_C_COMPILER_ID STREQUAL "Clang")
      set(system pc-windows-gnullvm)
    else()
      set(system pc-windows-gnu)
    endif()
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Android")
    set(system linux-android)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    set(system unknown-linux-gnu)
    if(machine MATCHES "musl")
      set(system unknown-linux-musl)
    endif()
  endif()

  set(target "")
  if(NOT CMAKE_CROSSCOMPILING AND NOT CMAKE_SYSTEM_NAME MATCHES "^(Darwin|Windows)$"
      AND (NOT architecture OR host MATCHES "^${architecture}-"))
    # A distribution's own rustc may have a vendor's name in its target.
    set(target "${host}")
  elseif(architecture AND system)
    set(target "${architecture}-${system}")
  endif()
  set(${result} "${target}" PARENT_SCOPE)
endfunction()

# What rustc must be told for its archive to go with the C runtime.
function(lapfit_rust_flags result target)
  set(flags "")
  set(runtime "${CMAKE_MSVC_RUNTIME_LIBRARY}")
  if(target MATCHES "-msvc$" AND ((runtime AND NOT runtime MATCHES "DLL") OR
      "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_RELEASE}" MATCHES "(^| )[-/]MTd?( |$)"))
    set(flags -C target-feature=+crt-static)
  endif()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# The name that cargo gives the archive, and the one that it is installed under. With Microsoft's
# conventions, whatever the compiler, lapfit.lib is the DLL's import library.
function(lapfit_archive_names built installed target)
  if(target MATCHES "-msvc$")
    set(${built} lapfit.lib PARENT_SCOPE)
    set(${installed} lapfit_static.lib PARENT_SCOPE)
  else()
    set(${built} liblapfit.a PARENT_SCOPE)
    set(${installed} liblapfit.a PARENT_SCOPE)
  endif()
endfunction()
