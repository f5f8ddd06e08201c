# Builds the crate, always optimised. Sets:
#   rust_archive      cargo's static library, made by the target lapfit_cargo
#   native_libraries  what a program must link after it

find_program(LAPFIT_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
get_filename_component(cargo_folder "${LAPFIT_CARGO}" DIRECTORY)
find_program(LAPFIT_RUSTC rustc HINTS "${cargo_folder}")
if(NOT LAPFIT_CARGO OR NOT LAPFIT_RUSTC)
  message(FATAL_ERROR "Building lapfit takes cargo and rustc. Install Rust with rustup, or set LAPFIT_CARGO.")
endif()

set(default_target_dir "${PROJECT_BINARY_DIR}/cargo")
if(DEFINED ENV{CARGO_TARGET_DIR})
  set(default_target_dir "$ENV{CARGO_TARGET_DIR}")
endif()
set(LAPFIT_CARGO_TARGET_DIR "${default_target_dir}" CACHE PATH "Where cargo builds; share it to compile once")
get_filename_component(target_dir "${LAPFIT_CARGO_TARGET_DIR}" ABSOLUTE BASE_DIR "${PROJECT_BINARY_DIR}")

# The crate needs no system library beyond those of Rust's own, so an empty crate gives its link line.
set(probe "${PROJECT_BINARY_DIR}/probe")
file(WRITE "${probe}/empty.rs" "")
execute_process(
  COMMAND "${LAPFIT_RUSTC}" --crate-type staticlib --color never --print=native-static-libs empty.rs
  WORKING_DIRECTORY "${probe}" ERROR_VARIABLE notes)
file(REMOVE_RECURSE "${probe}")
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "rustc did not give its link line:\n${notes}")
endif()
string(REGEX MATCHALL "-framework [^ ]+|[^ ]+" native_libraries "${CMAKE_MATCH_1}")
list(FILTER native_libraries EXCLUDE REGEX "^/defaultlib:")

set(features "")
if(LAPFIT_OPENBLAS)
  set(features --features openblas)
  list(PREPEND native_libraries -lopenblas)
endif()

set(archive_name "${CMAKE_STATIC_LIBRARY_PREFIX}lapfit${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(rust_archive "${PROJECT_BINARY_DIR}/rust/${archive_name}")
# cargo runs on every build, as it alone knows what is stale.
add_custom_target(lapfit_cargo
  COMMAND "${LAPFIT_CARGO}" build --release --locked --lib ${features} --target-dir "${target_dir}"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${PROJECT_BINARY_DIR}/rust"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${target_dir}/release/${archive_name}" "${rust_archive}"
  BYPRODUCTS "${rust_archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
