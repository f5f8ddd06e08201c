/* Intra prediction of 8 x 8 blocks. It predicts from the original pixels, where an encoder would
 * use the decoded ones. */
#ifndef INTRA_H
#define INTRA_H

#include "blocks.h"

enum { MODE_DC, MODE_VERTICAL, MODE_HORIZONTAL, MODE_DIAGONAL, MODES };
static const char *const MODE_NAMES[MODES] = {"dc", "vertical", "horizontal", "diagonal"};

typedef struct {
    int mode;
    int32_t pixels[SIDE][SIDE]; /* [y][x] */
} residual;

/* The caller frees the items. */
typedef struct {
    size_t count;
    residual *items;
} residual_list;

static inline int32_t border_mean(const pgm_image *image, size_t left, size_t top) {
    int32_t sum = 0;
    for (size_t k = 0; k < SIDE; k++) {
        sum += pgm_row(image, top - 1)[left + k];
        sum += pgm_row(image, top + k)[left - 1];
    }
    return (sum + SIDE) / (2 * SIDE);
}

static inline residual residual_of(const pgm_image *image, size_t left, size_t top, int mode) {
    const int32_t mean = border_mean(image, left, top);
    residual block = {.mode = mode};
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x++) {
            const size_t to_border = 1 + (x < y ? x : y);
            const int32_t predictions[MODES] = {
                [MODE_DC] = mean,
                [MODE_VERTICAL] = pgm_row(image, top - 1)[left + x],
                [MODE_HORIZONTAL] = pgm_row(image, top + y)[left - 1],
                [MODE_DIAGONAL] = pgm_row(image, top + y - to_border)[left + x - to_border],
            };
            block.pixels[y][x] = pgm_row(image, top + y)[left + x] - predictions[mode];
        }
    }
    return block;
}

static inline int32_t absolute_sum(const residual *block) {
    int32_t sum = 0;
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x++) {
            sum += abs(block->pixels[y][x]);
        }
    }
    return sum;
}

static inline residual best_residual(const pgm_image *image, size_t left, size_t top) {
    residual best = residual_of(image, left, top, MODE_DC);
    for (int mode = MODE_DC + 1; mode < MODES; mode++) {
        const residual other = residual_of(image, left, top, mode);
        if (absolute_sum(&other) < absolute_sum(&best)) {
            best = other;
        }
    }
    return best;
}

/* Appends the residuals of the blocks between two rows. The first row and column only predict. */
static inline void append_residuals(residual_list *list, const pgm_image *image, size_t first_row,
                                    size_t end_row) {
    list->items = realloc(list->items, (list->count + block_count(image)) * sizeof *list->items);
    if (!list->items) {
        fputs("out of memory for the residuals; use fewer images\n", stderr);
        exit(EXIT_FAILURE);
    }
    for (size_t top = first_row + 1; top + SIDE <= end_row; top += SIDE) {
        for (size_t left = 1; left + SIDE <= image->width; left += SIDE) {
            list->items[list->count] = best_residual(image, left, top);
            list->count++;
        }
    }
}

#endif
