#!/usr/bin/env bash
# A MEX file must need nothing of its host's C++ runtime, and show nothing of its own. Usage: check_mex.sh FILE
set -euo pipefail
if objdump -p "$1" | grep -E 'GLIBCXX_|CXXABI_'; then echo "$1 needs these of libstdc++." && exit 1; fi
exported=$(nm --dynamic --defined-only "$1" | awk '$3 !~ /^(__octave_mex_|mexfilerequiredapiversion)/ { print $3 }')
[ "$exported" = mexFunction ] || { echo "$1 exports $exported" && exit 1; }
