/* What the examples share: an image's 8 x 8 blocks as signals. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <lapfit.h>

#include "pgm.h"

enum { SIDE = 8, N = SIDE * SIDE, MOST_EDGES = N * (N - 1) / 2 };

/* The variance of rounding to whole grey levels. As a ridge, it lets flat blocks have a graph too.
 */
#define ROUNDING_NOISE (1.0 / 12)

/* The vertex of the pixel in column x and row y of a block. */
static inline size_t vertex_at(size_t x, size_t y) {
    return SIDE * x + y;
}

static inline int column_of(size_t vertex) {
    return (int)(vertex / SIDE);
}

static inline int row_of(size_t vertex) {
    return (int)(vertex % SIDE);
}

/* Ends the program with the library's message if a call failed. */
static inline void check(lapfit_status status) {
    if (status != LAPFIT_OK) {
        fprintf(stderr, "lapfit: %s\n", lapfit_last_error());
        exit(EXIT_FAILURE);
    }
}

/* Whole blocks only: a narrower strip at the right or the bottom is left out. */
static inline size_t block_count(const pgm_image *image) {
    return (image->width / SIDE) * (image->height / SIDE);
}

/* Reads an image that holds at least `least_blocks`, or ends the program. */
static inline pgm_image read_image(const char *path, size_t least_blocks) {
    pgm_image image;
    const bool is_read = pgm_read(path, &image);
    if (image.message[0] != '\0') {
        fprintf(stderr, "%s: %s\n", path, image.message);
    }
    if (!is_read) {
        exit(EXIT_FAILURE);
    }
    if (block_count(&image) < least_blocks) {
        fprintf(stderr,
                "%s: %zu x %zu pixels hold fewer than %zu blocks of 8 x 8; use a larger image\n",
                path, image.width, image.height, least_blocks);
        free(image.pixels);
        exit(EXIT_FAILURE);
    }
    return image;
}

/* Blocks are numbered row by row. */
static inline void read_block(const pgm_image *image, size_t block, double signal[N]) {
    const size_t blocks_across = image->width / SIDE;
    const size_t top = block / blocks_across * SIDE;
    const size_t left = block % blocks_across * SIDE;
    for (size_t y = 0; y < SIDE; y++) {
        const uint16_t *row = pgm_row(image, top + y);
        for (size_t x = 0; x < SIDE; x++) {
            signal[vertex_at(x, y)] = row[left + x];
        }
    }
}

/* The covariance of the blocks, read where they lie, one row of blocks at a time. */
static inline lapfit_similarity *block_covariance(const pgm_image *image) {
    const size_t blocks_across = image->width / SIDE;
    const size_t x_stride = 1;
    const size_t y_stride = image->width;
    const size_t block_stride = SIDE;

    lapfit_accumulator *sums;
    check(lapfit_accumulator_new(N, &sums));
    for (size_t top = 0; top + SIDE <= image->height; top += SIDE) {
        check(lapfit_accumulator_add_blocks(sums, blocks_across, pgm_row(image, top),
                                            LAPFIT_TYPE_UINT16, SIDE, SIDE, x_stride, y_stride,
                                            block_stride));
    }
    lapfit_similarity *covariance;
    check(lapfit_accumulator_similarity(sums, LAPFIT_KIND_COVARIANCE, 0, &covariance));
    lapfit_accumulator_free(sums);
    return covariance;
}

/* Lets each pixel join only its 8 neighbours. */
static inline void allow_neighbours(lapfit_family *family) {
    size_t i[4 * N];
    size_t j[4 * N];
    size_t count = 0;
    for (size_t a = 0; a < N; a++) {
        for (size_t b = a + 1; b < N; b++) {
            if (abs(column_of(a) - column_of(b)) <= 1 && abs(row_of(a) - row_of(b)) <= 1) {
                i[count] = a;
                j[count] = b;
                count++;
            }
        }
    }
    check(lapfit_family_set_allowed(family, count, i, j));
}

#endif
