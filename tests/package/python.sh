#!/usr/bin/env bash
# Installs the Python package in new environments, from outside the checkout, and tests it there.
# Usage: python.sh MATURIN BUILD_FOLDER, built with LAPFIT_MEX.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd) maturin=$(cd "$(dirname "$1")" && pwd)/maturin build=$(cd "$2" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# The builds share the compiled dependencies with the project.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1 PYTHONDONTWRITEBYTECODE=1
"$project/tests/package/snapshot.sh" origin

echo "-- From a git URL, with NumPy and SciPy alone"
python3 -m venv environment
"$project/tests/package/unoptimised.sh" scratch
TMPDIR=$work/scratch environment/bin/pip install "git+file://$work/origin"
[ "$(PIP_QUIET=0 environment/bin/pip freeze | sed 's/[ =].*//' | xargs)" = 'lapfit numpy scipy' ]
environment/bin/python -c 'from lapfit import *; assert learn([[1, 0.5], [0.5, 1]]).edges.tolist() == [[0, 1]]'
environment/bin/pip uninstall --yes lapfit

echo "-- From a wheel, built from the source archive"
(cd origin && "$maturin" sdist --out "$work" >/dev/null 2>&1)
environment/bin/pip wheel --no-deps lapfit-*.tar.gz
wheel=$(echo lapfit-*-abi3-*.whl)
environment/bin/pip install "${wheel}[all]" polars pytest
environment/bin/python -m pytest --quiet -p no:cacheprovider "$project/python/tests"

echo "-- One saved bank through C, Octave and Python"
"$project/tests/package/one_bank.sh" "$build/tests/c/one_bank" "$build/matlab/toolbox" "$work/environment/bin/python"
