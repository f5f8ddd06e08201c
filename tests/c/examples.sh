#!/usr/bin/env bash
# Checks what one example prints. Usage: examples.sh NAME PROGRAM BRICK_IMAGE [MPIEXEC]
# The program runs under $EMULATOR, if that is set.
set -euo pipefail
name=$1 program=$2 image=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

if [ -n "${EMULATOR-}" ]; then
    # Windows ends its lines with a carriage return too.
    printf '#!/usr/bin/env bash\nset -o pipefail\n%s %q "$@" | tr -d "\\r"\n' "$EMULATOR" "$program" >emulated
    chmod +x emulated
    program=$PWD/emulated
fi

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
    [ "$(tail -n 1 texture.svg | tr -d '\r')" = '</svg>' ]
    head -c 1000 "$image" >cut.pgm
    refuses 'too short' "$program" cut.pgm
    refuses 'zero variance' "$program" flat.pgm
    refuses 'cannot write' "$program" "$image" no/such/folder.svg
    ;;
transform_coding)
    "$program" "$image" | tee output
    # At step 8 the error is at most that of a uniform quantiser with a dead zone, which gives 38 dB.
    awk '/ %$/ { saving[$1] = -$(NF - 1); sound += $3 > 38 }
         END { exit !(sound == 4 && saving["fixed"] > 0 && saving["separable"] > saving["fixed"] + 2 &&
                      saving["graph"] > saving["fixed"] + 2) }' output
    printf '#include "%s_tables.h"\n' separable graph >tables.c
    echo 'int main(void) { return sizeof separable_dc_down != 4 * 64 * 2 || graph_vertical_kernel[3][0][0] <= 0; }' >>tables.c
    ${CC:-cc} -Wall -Wextra -Werror tables.c -o tables
    ./tables
    [ "$(grep -c '<path' separable_transforms.svg)" = $((16 * 112)) ]
    [ "$(tail -n 1 graph_transforms.svg)" = '</svg>' ]
    # The same picture in 12 bits takes other shifts, and must code alike.
    { echo "P2 512 512 4095" && tail -c $((512 * 512)) "$image" | od -An -v -tu1 -w1 | awk '{ print 16 * $1 }'; } >deep.pgm
    "$program" deep.pgm | tee deep
    awk '$1 == "DCT" { rate[FILENAME] = $2 } END { exit !((rate["deep"] / rate["output"] - 1) ^ 2 < 0.03 ^ 2) }' output deep
    refuses 'one depth' "$program" "$image" deep.pgm
    refuses 'no predicted block' "$program" flat.pgm
    refuses 'cannot write' "$program" -o no/such/folder "$image"
    { echo "P2 32 32 255" && printf '7 %.0s' {1..1024}; } >flat.pgm
    "$program" flat.pgm | grep 'too flat'
    ;;
dump_to_tables)
    # Any bytes are samples.
    tail -c $((100 * 8 * 4 * 2)) "$image" >dump.i16
    "$program" dump.i16 8 4 15 wide >tables.c
    echo 'int main(void) { return sizeof wide_across != 4 * sizeof wide_down || wide_scan[3][31][1] > 3; }' >>tables.c
    ${CC:-cc} -Wall -Wextra -Werror tables.c -o tables
    ./tables
    refuses 'cut short' "$program" dump.i16 8 7 15 wide
    refuses 'no width' "$program" dump.i16 8x4 4 15 wide
    refuses 'positive step' "$program" dump.i16 8 4 0 wide
    ;;
filter_bank)
    { printf 'P5 512 40 255\n' && tail -c $((512 * 40)) "$image"; } >strip.pgm
    "$program" strip.pgm | tee output
    # The bands hold a coefficient for each pixel. More coefficients give a better image, and all give it back.
    awk '/band/ && /coefficients/ { count += $4 }
         / dB$/ { worse += $3 <= psnr; psnr = $3; if ($1 == 10) tenth = $3 }
         END { exit !(count == 512 * 40 && !worse && tenth > 35 && psnr > 200) }' output
    [ "$(tail -n +4 bands.pgm | wc -c)" = $((2 * 512 * 40)) ]
    refuses 'cannot write' "$program" flat.pgm no/such/folder.pgm
    "$program" flat.pgm
    ;;
sensors)
    "$program" | tee output
    # The chain has 23 links, and its rooms 5, 8 and 11 sensors. The slowest pattern lies in the largest.
    grep -E '^ +23 .* chosen' output
    grep -x 'groups   000001111111122222222222' output
    grep -m 1 pattern output | grep -E ' \.{5}.{10}\+{8}'
    ;;
mpi_training)
    "$4" -n 1 "$program" "$image" | tee one
    "$4" -n 2 "$program" "$image" >two
    [ "$(grep -c objective one)" = 4 ]
    diff one two
    ;;
*) exit 2 ;;
esac
