#!/usr/bin/env bash
# Makes cargo skip the optimising of lapfit for builds under a folder. That saves a minute where a test
# only asks whether the build works. Usage: unoptimised.sh FOLDER
set -euo pipefail
mkdir -p "$1/.cargo"
printf '[profile.release.package.lapfit]\nopt-level = 0\n' >"$1/.cargo/config.toml"
