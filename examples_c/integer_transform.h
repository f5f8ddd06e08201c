/* The forward and inverse transform of a block in integers, with the passes and shifts of VVC. */
#ifndef INTEGER_TRANSFORM_H
#define INTEGER_TRANSFORM_H

#include <stdint.h>

enum { LARGEST_SIDE = 32 };

/* A kernel has a row of 2^log2_side entries for each vector that is kept. */
typedef struct {
    const int16_t *entries;
    int log2_side;
    int rows;
} kernel;

/* Both kernels have the scale 2^shift sqrt(N). A header of vvc_tables has the shift as NAME_SHIFT.
 */
typedef struct {
    kernel across;
    kernel down;
    int shift;
} integer_transform;

/* Codecs rely on the shift of a negative number being arithmetic, as every compiler makes it. */
static inline int32_t round_shift(int32_t value, int shift) {
    return shift > 0 ? (value + (1 << (shift - 1))) >> shift : value * (1 << -shift);
}

static inline int32_t clip_to_16_bits(int32_t value) {
    if (value < INT16_MIN) {
        return INT16_MIN;
    }
    return value > INT16_MAX ? INT16_MAX : value;
}

/* Pixels and coefficients lie row by row. The coefficients of rows that are not kept become 0. */
static inline void forward(const integer_transform *t, int depth, const int32_t *pixels,
                           int32_t *coefficients) {
    const int width = 1 << t->across.log2_side;
    const int height = 1 << t->down.log2_side;
    int32_t rows[LARGEST_SIDE][LARGEST_SIDE];
    for (int y = 0; y < height; y++) {
        for (int u = 0; u < t->across.rows; u++) {
            int32_t sum = 0;
            for (int x = 0; x < width; x++) {
                sum += t->across.entries[u * width + x] * pixels[y * width + x];
            }
            rows[y][u] = round_shift(sum, t->across.log2_side + depth + t->shift - 15);
        }
    }
    for (int v = 0; v < height; v++) {
        for (int u = 0; u < width; u++) {
            int32_t sum = 0;
            if (v < t->down.rows && u < t->across.rows) {
                for (int y = 0; y < height; y++) {
                    sum += t->down.entries[v * height + y] * rows[y][u];
                }
            }
            coefficients[v * width + u] = round_shift(sum, t->down.log2_side + t->shift);
        }
    }
}

/* The pass down comes first. */
static inline void inverse(const integer_transform *t, int depth, const int32_t *coefficients,
                           int32_t *pixels) {
    const int width = 1 << t->across.log2_side;
    const int height = 1 << t->down.log2_side;
    for (int y = 0; y < height; y++) {
        int32_t row[LARGEST_SIDE];
        for (int u = 0; u < t->across.rows; u++) {
            int32_t sum = 0;
            for (int v = 0; v < t->down.rows; v++) {
                sum += t->down.entries[v * height + y] * coefficients[v * width + u];
            }
            row[u] = clip_to_16_bits(round_shift(sum, t->shift + 1));
        }
        for (int x = 0; x < width; x++) {
            int32_t sum = 0;
            for (int u = 0; u < t->across.rows; u++) {
                sum += t->across.entries[u * width + x] * row[u];
            }
            pixels[y * width + x] = round_shift(sum, t->shift + 14 - depth);
        }
    }
}

#endif
