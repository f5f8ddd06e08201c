#!/usr/bin/env bash
# Passes one saved bank from C through Octave and Python back to C. Each must give the same coefficients
# to the last digit, and save the same bytes.
# Usage: one_bank.sh PROGRAM TOOLBOX PYTHON, as absolute paths. The program is that of one_bank.c.
set -euo pipefail
program=$1 toolbox=$2 python=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$program" learn c.lapfit >learned.txt

octave-cli --norc --quiet --no-history --path "$toolbox" --eval "
    bank = lapfit.load('c.lapfit');
    fprintf('%.17g\n', lapfit.analyze(bank, (1:36)' .^ 2));
    lapfit.save(bank, 'octave.lapfit');" >octave.txt

"$python" - >python.txt <<'END'
import lapfit
import numpy as np

bank = lapfit.load("octave.lapfit")
for coefficient in bank.analyze(np.arange(1, 37) ** 2):
    print(f"{coefficient:.17g}")
lapfit.save(bank, "python.lapfit")
END

"$program" analyze python.lapfit >c.txt

for language in octave python c; do
    diff learned.txt $language.txt
    cmp c.lapfit $language.lapfit
done
