/* What the examples share: an image's 8 x 8 blocks as signals. Pixel (x, y) of a block is vertex 8 x + y. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <lapfit.h>

#include "pgm.h"

enum { SIDE = 8, N = SIDE * SIDE };

/* The variance of rounding to whole grey levels. As a ridge, it lets flat blocks have a graph too. */
#define ROUNDING_NOISE (1.0 / 12)

/* Ends the program with the library's message. */
static inline void check(lapfit_status status) {
    if (status == LAPFIT_OK) return;
    fprintf(stderr, "lapfit: %s\n", lapfit_last_error());
    exit(EXIT_FAILURE);
}

/* Reads an image that holds at least `least` blocks, or ends the program. */
static inline pgm_image read_image(const char *path, size_t least) {
    pgm_image image;
    const bool read = pgm_read(path, &image);
    if (image.message[0]) fprintf(stderr, "%s: %s\n", path, image.message);
    if (!read) exit(EXIT_FAILURE);
    if ((image.width / SIDE) * (image.height / SIDE) < least) {
        fprintf(stderr, "%s: %zu x %zu pixels hold fewer than %zu blocks of 8 x 8; use a larger image\n", path,
                image.width, image.height, least);
        free(image.pixels);
        exit(EXIT_FAILURE);
    }
    return image;
}

/* Whole blocks only: a narrower strip at the right or the bottom is left out. */
static inline size_t block_count(const pgm_image *image) { return (image->width / SIDE) * (image->height / SIDE); }

static inline void read_block(const pgm_image *image, size_t block, double signal[N]) {
    const size_t across = image->width / SIDE, top = block / across * SIDE, left = block % across * SIDE;
    for (size_t v = 0; v < N; v++) signal[v] = image->pixels[(top + v % SIDE) * image->width + left + v / SIDE];
}

/* The covariance of the blocks, read where they lie, one row of blocks at a time. */
static inline lapfit_similarity *block_covariance(const pgm_image *image) {
    lapfit_accumulator *sums;
    lapfit_similarity *covariance;
    check(lapfit_accumulator_new(N, &sums));
    for (size_t top = 0; top + SIDE <= image->height; top += SIDE)
        check(lapfit_accumulator_add_blocks(sums, image->width / SIDE, image->pixels + top * image->width,
                                            LAPFIT_TYPE_UINT16, SIDE, SIDE, 1, image->width, SIDE));
    check(lapfit_accumulator_similarity(sums, LAPFIT_KIND_COVARIANCE, 0, &covariance));
    lapfit_accumulator_free(sums);
    return covariance;
}

/* Lets each pixel join only its 8 neighbours. */
static inline void allow_neighbours(lapfit_family *family) {
    size_t i[4 * N], j[4 * N], count = 0;
    for (int a = 0; a < N; a++)
        for (int b = a + 1; b < N; b++)
            if (abs(a / SIDE - b / SIDE) <= 1 && abs(a % SIDE - b % SIDE) <= 1) i[count] = (size_t)a, j[count++] = (size_t)b;
    check(lapfit_family_set_allowed(family, count, i, j));
}

#endif
