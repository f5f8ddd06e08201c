/* Coloured points, and the box that holds all but the far outliers. */
#ifndef POINTS_H
#define POINTS_H

#include <math.h>
#include <stdbool.h>

#include "files.h"

/* A point is far if it lies this many interquartile ranges beyond the quartiles. A guess: wide
 * enough for the walls of a room around a dense object. */
#define FAR_IN_QUARTILE_RANGES 16.0

typedef struct {
    double position[3];
    double rgb[3]; /* from 0 to 255 */
} coloured_point;

typedef struct {
    double low[3];
    double high[3];
} box;

static inline double longest_side(const box *bounds) {
    double longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        longest = fmax(longest, bounds->high[axis] - bounds->low[axis]);
    }
    return longest;
}

static inline bool is_near(const box *bounds, double margin, const double position[3]) {
    for (int axis = 0; axis < 3; axis++) {
        if (position[axis] < bounds->low[axis] - margin ||
            position[axis] > bounds->high[axis] + margin) {
            return false;
        }
    }
    return true;
}

static inline int ascending(const void *a, const void *b) {
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The box between the quartiles. If most points are equal, it widens until it has a size. */
static inline box quartile_box(size_t n, const coloured_point *points) {
    double *sorted = (double *)allocate(3 * n, sizeof *sorted);
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t k = 0; k < n; k++) {
            sorted[axis * n + k] = points[k].position[axis];
        }
        qsort(sorted + axis * n, n, sizeof *sorted, ascending);
    }
    box middle;
    for (size_t trimmed = n / 4;; trimmed /= 2) {
        for (size_t axis = 0; axis < 3; axis++) {
            middle.low[axis] = sorted[axis * n + trimmed];
            middle.high[axis] = sorted[axis * n + n - 1 - trimmed];
        }
        if (trimmed == 0 || longest_side(&middle) > 0) {
            break;
        }
    }
    free(sorted);
    return middle;
}

/* The bounding box of the points that are not far. There must be a point. */
static inline box bulk_of(size_t n, const coloured_point *points) {
    const box middle = quartile_box(n, points);
    const double margin = FAR_IN_QUARTILE_RANGES * longest_side(&middle);
    box bulk = middle;
    for (size_t k = 0; k < n; k++) {
        if (!is_near(&middle, margin, points[k].position)) {
            continue;
        }
        for (int axis = 0; axis < 3; axis++) {
            bulk.low[axis] = fmin(bulk.low[axis], points[k].position[axis]);
            bulk.high[axis] = fmax(bulk.high[axis], points[k].position[axis]);
        }
    }
    return bulk;
}

#endif
