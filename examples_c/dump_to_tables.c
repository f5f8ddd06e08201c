/* From an encoder's dump of residual blocks to C tables of four separable integer transforms.
 *
 * The dump holds int16_t samples in this machine's byte order: block after block, each row by row.
 */
#include <errno.h>
#include <lapfit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SET_SIZE = 4, MAX_SIDE = 64 };
/* VVC scales a kernel of n points by 64 sqrt(n). */
#define KERNEL_UNIT 64.0

static void fail(const char *place, const char *message) {
    fprintf(stderr, "%s: %s\n", place, message);
    exit(EXIT_FAILURE);
}

static void check(lapfit_status status) {
    if (status != LAPFIT_OK) {
        fail("lapfit", lapfit_last_error());
    }
}

static size_t read_side(const char *text) {
    char *end;
    const long side = strtol(text, &end, 10);
    if (*end != '\0' || side < 2 || side > MAX_SIDE) {
        fail(text, "that is no width or height; use a whole number from 2 to 64");
    }
    return (size_t)side;
}

static lapfit_blocks *read_dump(const char *path, size_t width, size_t height) {
    FILE *dump = fopen(path, "rb");
    if (!dump) {
        fail(path, strerror(errno));
    }
    lapfit_blocks *blocks;
    check(lapfit_blocks_new(width, height, &blocks));

    int16_t block[MAX_SIDE * MAX_SIDE];
    const size_t block_bytes = width * height * sizeof block[0];
    const size_t x_stride = 1;
    const size_t y_stride = width;
    size_t bytes_read;
    while ((bytes_read = fread(block, 1, block_bytes, dump)) == block_bytes) {
        check(lapfit_blocks_add(blocks, 1, block, LAPFIT_TYPE_INT16, x_stride, y_stride,
                                width * height));
    }
    if (ferror(dump)) {
        fail(path, strerror(errno));
    }
    if (bytes_read > 0) {
        fail(path, "the last block is cut short; check the width and the height");
    }
    fclose(dump);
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

    lapfit_blocks *blocks = read_dump(argv[1], read_side(argv[2]), read_side(argv[3]));
    lapfit_transform *set[SET_SIZE];
    check(
        lapfit_transform_learn_set(blocks, LAPFIT_FORM_SEPARABLE, step, NULL, NULL, SET_SIZE, set));

    size_t size;
    check(lapfit_transform_tables(SET_SIZE, set, name, KERNEL_UNIT, 0, NULL, &size));
    char *tables = malloc(size);
    if (!tables) {
        fail("the tables", "out of memory");
    }
    check(lapfit_transform_tables(SET_SIZE, set, name, KERNEL_UNIT, size, tables, NULL));
    if (fputs(tables, stdout) == EOF || fflush(stdout) != 0) {
        fail("standard output", strerror(errno));
    }

    free(tables);
    for (int k = 0; k < SET_SIZE; k++) {
        lapfit_transform_free(set[k]);
    }
    lapfit_blocks_free(blocks);
    return EXIT_SUCCESS;
}
