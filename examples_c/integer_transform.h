/* The forward and inverse transform of an 8 x 8 block in integers, with the shifts of VVC. */
#ifndef INTEGER_TRANSFORM_H
#define INTEGER_TRANSFORM_H

#include <math.h>

#include "blocks.h"

enum { LOG2_SIDE = 3 };
/* A kernel of n points has the scale KERNEL_UNIT sqrt(n). */
#define KERNEL_UNIT 64.0

/* Each kernel has one row for each vector. */
typedef struct {
    bool is_separable;
    int16_t across[SIDE][SIDE];
    int16_t down[SIDE][SIDE];
    size_t scan_across[N];
    size_t scan_down[N];
    int16_t whole[N][N]; /* in place of those four */
} integer_transform;

static inline void write_factor(const lapfit_transform *transform, int32_t axis,
                                int16_t kernel[SIDE][SIDE]) {
    lapfit_transform *factor;
    check(lapfit_transform_factor(transform, axis, &factor));
    check(lapfit_transform_integer_kernel(factor, KERNEL_UNIT * sqrt(SIDE), N, &kernel[0][0]));
    lapfit_transform_free(factor);
}

static inline void to_integers(const lapfit_transform *transform, integer_transform *out) {
    out->is_separable = lapfit_transform_is_separable(transform);
    if (out->is_separable) {
        write_factor(transform, LAPFIT_AXIS_ACROSS, out->across);
        write_factor(transform, LAPFIT_AXIS_DOWN, out->down);
        check(lapfit_transform_scan(transform, N, out->scan_across, out->scan_down));
    } else {
        check(lapfit_transform_integer_kernel(transform, KERNEL_UNIT * sqrt(N), N * N,
                                              &out->whole[0][0]));
    }
}

/* The forward passes leave the coefficients of the orthonormal transform times this. */
static inline double coefficient_scale(int depth) {
    return ldexp(1, 15 - depth - LOG2_SIDE);
}

/* Codecs rely on the shift of a negative number being arithmetic, as every compiler makes it. */
static inline int32_t round_shift(int32_t value, int shift) {
    return (value + (1 << (shift - 1))) >> shift;
}

static inline int32_t clip_to_16_bits(int32_t value) {
    if (value < INT16_MIN) {
        return INT16_MIN;
    }
    return value > INT16_MAX ? INT16_MAX : value;
}

static inline void forward_separable(const integer_transform *t, int depth,
                                     const int32_t pixels[SIDE][SIDE], int32_t coefficients[N]) {
    int32_t rows[SIDE][SIDE];
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t u = 0; u < SIDE; u++) {
            int32_t sum = 0;
            for (size_t x = 0; x < SIDE; x++) {
                sum += t->across[u][x] * pixels[y][x];
            }
            rows[y][u] = round_shift(sum, LOG2_SIDE + depth - 9);
        }
    }
    for (size_t k = 0; k < N; k++) {
        int32_t sum = 0;
        for (size_t y = 0; y < SIDE; y++) {
            sum += t->down[t->scan_down[k]][y] * rows[y][t->scan_across[k]];
        }
        coefficients[k] = round_shift(sum, LOG2_SIDE + 6);
    }
}

/* The vertical pass comes first. */
static inline void inverse_separable(const integer_transform *t, int depth,
                                     const int32_t coefficients[N], int32_t pixels[SIDE][SIDE]) {
    int32_t rows[SIDE][SIDE] = {{0}};
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t k = 0; k < N; k++) {
            rows[y][t->scan_across[k]] += t->down[t->scan_down[k]][y] * coefficients[k];
        }
        for (size_t u = 0; u < SIDE; u++) {
            rows[y][u] = clip_to_16_bits(round_shift(rows[y][u], 7));
        }
    }
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x++) {
            int32_t sum = 0;
            for (size_t u = 0; u < SIDE; u++) {
                sum += t->across[u][x] * rows[y][u];
            }
            pixels[y][x] = round_shift(sum, 20 - depth);
        }
    }
}

/* A whole kernel takes one pass. Its scale is 2^6 less than that of two factors, and so is its
 * shift. */
static inline void forward_whole(const integer_transform *t, int depth,
                                 const int32_t pixels[SIDE][SIDE], int32_t coefficients[N]) {
    for (size_t k = 0; k < N; k++) {
        int32_t sum = 0;
        for (size_t v = 0; v < N; v++) {
            sum += t->whole[k][v] * pixels[row_of(v)][column_of(v)];
        }
        coefficients[k] = round_shift(sum, 2 * LOG2_SIDE + depth - 9);
    }
}

static inline void inverse_whole(const integer_transform *t, int depth,
                                 const int32_t coefficients[N], int32_t pixels[SIDE][SIDE]) {
    for (size_t v = 0; v < N; v++) {
        int32_t sum = 0;
        for (size_t k = 0; k < N; k++) {
            sum += t->whole[k][v] * coefficients[k];
        }
        pixels[row_of(v)][column_of(v)] = round_shift(sum, 21 - depth);
    }
}

/* The coefficients are in scan order. */
static inline void forward(const integer_transform *t, int depth, const int32_t pixels[SIDE][SIDE],
                           int32_t coefficients[N]) {
    if (t->is_separable) {
        forward_separable(t, depth, pixels, coefficients);
    } else {
        forward_whole(t, depth, pixels, coefficients);
    }
}

static inline void inverse(const integer_transform *t, int depth, const int32_t coefficients[N],
                           int32_t pixels[SIDE][SIDE]) {
    if (t->is_separable) {
        inverse_separable(t, depth, coefficients, pixels);
    } else {
        inverse_whole(t, depth, coefficients, pixels);
    }
}

#endif
