/* A quantiser, and a model of its rate: the entropy of each band, as if an ideal coder knew the
 * band's histogram. Sending the histograms is not counted, which flatters a small cloud. */
#ifndef RATES_H
#define RATES_H

#include <math.h>
#include <stdint.h>

#include "files.h"

/* A magnitude is rounded down after adding this, as in H.264's and HEVC's reference encoders. */
#define ROUNDING_OFFSET (1.0 / 3)
/* At this step the errors are far below what 8 bits can show, so no more rate is spent. */
#define FINEST_STEP (1.0 / 512)
/* These narrow a ratio of 2^31 between the steps to one of 1.00002. */
enum { STEP_BISECTIONS = 20 };

typedef struct {
    size_t band;
    double value;
} banded_value;

static inline int32_t quantise(double value, double step) {
    const int32_t magnitude = (int32_t)(fabs(value) / step + ROUNDING_OFFSET);
    return value < 0 ? -magnitude : magnitude;
}

static inline int by_band_and_value(const void *a, const void *b) {
    const banded_value *first = (const banded_value *)a;
    const banded_value *second = (const banded_value *)b;
    if (first->band != second->band) {
        return first->band < second->band ? -1 : 1;
    }
    return (first->value > second->value) - (first->value < second->value);
}

/* Sorts each of `count` planes of n coefficients. At any step, the values of a band that quantise
 * alike are then consecutive. The caller frees the result. */
static inline banded_value *sort_planes(size_t n, size_t count, const size_t *bands,
                                        const double *planes) {
    banded_value *sorted = (banded_value *)allocate(count * n, sizeof *sorted);
    for (size_t plane = 0; plane < count; plane++) {
        for (size_t v = 0; v < n; v++) {
            sorted[plane * n + v].band = bands[v];
            sorted[plane * n + v].value = planes[plane * n + v];
        }
        qsort(sorted + plane * n, n, sizeof *sorted, by_band_and_value);
    }
    return sorted;
}

static inline double band_bits(size_t size, const banded_value *band, double step) {
    double bits = 0;
    size_t first = 0;
    for (size_t k = 1; k <= size; k++) {
        if (k == size || quantise(band[k].value, step) != quantise(band[first].value, step)) {
            const double alike = (double)(k - first);
            bits += alike * log2((double)size / alike);
            first = k;
        }
    }
    return bits;
}

/* The bits a voxel that `count` sorted planes take together. */
static inline double rate_at_step(size_t n, size_t count, const banded_value *sorted, double step) {
    double bits = 0;
    for (size_t plane = 0; plane < count; plane++) {
        const banded_value *values = sorted + plane * n;
        size_t first = 0;
        for (size_t k = 1; k <= n; k++) {
            if (k == n || values[k].band != values[first].band) {
                bits += band_bits(k - first, values + first, step);
                first = k;
            }
        }
    }
    return bits / (double)n;
}

/* A step at which they take this rate, or as little less as the search finds. */
static inline double step_for_rate(size_t n, size_t count, const banded_value *sorted,
                                   double rate) {
    double largest = 0;
    for (size_t k = 0; k < count * n; k++) {
        largest = fmax(largest, fabs(sorted[k].value));
    }
    /* The fine step keeps every level within 32 bits, and the coarse one makes them all 0. */
    double fine = fmax(FINEST_STEP, ldexp(largest, -30));
    double coarse = 2 * largest;
    if (rate_at_step(n, count, sorted, fine) <= rate) {
        return fine;
    }
    for (int k = 0; k < STEP_BISECTIONS; k++) {
        const double middle = sqrt(fine * coarse);
        if (rate_at_step(n, count, sorted, middle) <= rate) {
            coarse = middle;
        } else {
            fine = middle;
        }
    }
    return coarse;
}

/* The bits a voxel of `count` planes of integers, sent as they are. */
static inline double lossless_rate(size_t n, size_t count, const size_t *bands,
                                   const int32_t *planes) {
    double *values = (double *)allocate(count * n, sizeof *values);
    for (size_t k = 0; k < count * n; k++) {
        values[k] = planes[k];
    }
    banded_value *sorted = sort_planes(n, count, bands, values);
    const double rate = rate_at_step(n, count, sorted, 1);
    free(sorted);
    free(values);
    return rate;
}

#endif
