#!/usr/bin/env bash
# Checks what one example prints. Usage: examples.sh NAME FOLDER_OF_PROGRAMS BRICK_IMAGE [MPIEXEC]
set -euo pipefail
name=$1 program=$2/$1 image=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Runs a command that must fail with these words.
refuses() {
    local words=$1 status=0
    shift
    "$@" >/dev/null 2>message || status=$?
    [ "$status" = 1 ] && grep "$words" message
}

{ echo "P2 16 16 255" && printf '7 %.0s' {1..256}; } >flat.pgm

case $name in
texture)
    "$program" "$image" | tee output
    grep -E '^tree +paper +63 .* proven optimal' output
    awk '$1 == "bipartite" { objective[$2] = $4; bound = $5 }
         END { exit !(bound <= objective["refined"] && objective["refined"] < objective["paper"]) }' output
    edges=$(awk '/paper|refined/ { sub(/^.*(paper|refined)/, ""); sum += $1 } END { print sum }' output)
    [ "$(grep -c '<path' texture.svg)" = "$edges" ]
    [ "$(tail -n 1 texture.svg)" = '</svg>' ]
    head -c 1000 "$image" >cut.pgm
    refuses 'too short' "$program" cut.pgm
    refuses 'zero variance' "$program" flat.pgm
    refuses 'cannot write' "$program" "$image" no/such/folder.svg
    ;;
transform_coding)
    "$program" "$image" | tee output
    # Every transform must be a sound one, and the best must be the one named.
    awk '/ dB$/ { gain = $(NF - 1); count += gain > 10 && gain < 20; if (gain > best) { best = gain; name = $1 } }
         /^Best/ { named = $2 } END { exit !(count == 5 && named == name) }' output
    "$program" flat.pgm
    ;;
filter_bank)
    "$program" "$image" | tee output
    awk '/band:/ { count += $3; energy[$1] = $5 } /error/ { error = $4 }
         END { exit !(count == 64 && energy["low"] > energy["high"] && error > 0 && error < 1e-10) }' output
    "$program" flat.pgm
    ;;
mpi_training)
    "$4" -n 1 "$program" "$image" | tee one
    "$4" -n 2 "$program" "$image" >two
    [ "$(grep -c objective one)" = 4 ]
    diff one two
    ;;
*) exit 2 ;;
esac
