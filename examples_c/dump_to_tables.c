/* From a raw dump of residual blocks of one size to C tables of four separable integer transforms,
 * each with a scan of its own. For an encoder that keeps its scan, as VVC does, use vvc_tables.
 *
 * The dump holds int16_t samples in this machine's byte order: block after block, each row by row.
 */
#include "raw_dump.h"

enum { SET_SIZE = 4, MAX_SIDE = 64 };
/* VVC scales a kernel of n points by 64 sqrt(n). */
#define KERNEL_UNIT 64.0

static void check(lapfit_status status) {
    check_at("lapfit", status);
}

static size_t read_side(const char *text) {
    char *end;
    const long side = strtol(text, &end, 10);
    if (*end != '\0' || side < 2 || side > MAX_SIDE) {
        fail(text, "that is no width or height; use a whole number from 2 to 64");
    }
    return (size_t)side;
}

static lapfit_blocks *read_dump(const char *path, size_t width, size_t height, double step) {
    const file_bytes dump = read_file(path);
    check_raw_dump(path, dump, step);
    const size_t block_bytes = width * height * sizeof(int16_t);
    if (dump.size % block_bytes != 0) {
        fail(path, "the last block is cut short; check the width and the height");
    }
    const size_t x_stride = 1;
    const size_t y_stride = width;
    lapfit_blocks *blocks;
    check(lapfit_blocks_new(width, height, &blocks));
    check(lapfit_blocks_add(blocks, dump.size / block_bytes, dump.data, LAPFIT_TYPE_INT16, x_stride,
                            y_stride, width * height));
    free(dump.data);
    return blocks;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        fputs("usage: dump_to_tables dump.i16 width height step name >tables.h\n", stderr);
        return 2;
    }
    char *end;
    const double step = strtod(argv[4], &end);
    if (*end != '\0') {
        fail(argv[4], "that is no quantiser step; use a number such as 15");
    }
    const char *name = argv[5];

    lapfit_blocks *blocks = read_dump(argv[1], read_side(argv[2]), read_side(argv[3]), step);
    lapfit_transform *set[SET_SIZE];
    check(
        lapfit_transform_learn_set(blocks, LAPFIT_FORM_SEPARABLE, step, NULL, NULL, SET_SIZE, set));

    size_t size;
    check(lapfit_transform_tables(SET_SIZE, set, name, KERNEL_UNIT, 0, NULL, &size));
    char *tables = resized(NULL, size, "the tables");
    check(lapfit_transform_tables(SET_SIZE, set, name, KERNEL_UNIT, size, tables, NULL));
    write_text(tables, stdout, "standard output");

    free(tables);
    for (int k = 0; k < SET_SIZE; k++) {
        lapfit_transform_free(set[k]);
    }
    lapfit_blocks_free(blocks);
    return EXIT_SUCCESS;
}
