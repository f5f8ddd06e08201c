/* The region-adaptive hierarchical transform of de Queiroz and Chou, without the prediction that
 * G-PCC adds. It climbs the octree one axis at a time. Where two occupied cells meet, a rotation by
 * their numbers of voxels turns their values into a mean and a difference. It is orthonormal.
 *
 * The axes go in the order x, y, z. The order matters: on three Kinect scans, z, y, x gave from
 * 0.1 dB less to 0.5 dB more. */
#ifndef RAHT_H
#define RAHT_H

#include <math.h>

#include "files.h"
#include "geometry.h"

/* The mean goes to the voxel `low`, and the difference stays at `high`. */
typedef struct {
    size_t low;
    size_t high;
    double cosine;
    double sine;
} raht_rotation;

/* Free it with free_raht. */
typedef struct {
    size_t rotation_count;
    raht_rotation *rotations;
    size_t
        *bands; /* for each voxel, 1 + the Morton bit that its difference crosses; 0 for the DC */
} raht;

/* Occupied voxels that are consecutive in Morton order. Their mean is held by the first. */
typedef struct {
    size_t first;
    size_t weight;
} raht_cell;

static inline void raht_merge(raht *transform, raht_cell *low, raht_cell high) {
    const double weight = (double)(low->weight + high.weight);
    const raht_rotation rotation = {low->first, high.first, sqrt((double)low->weight / weight),
                                    sqrt((double)high.weight / weight)};
    transform->rotations[transform->rotation_count] = rotation;
    transform->rotation_count++;
    low->weight += high.weight;
}

static inline raht raht_on(const geometry *shape) {
    const size_t n = shape->count;
    raht transform = {0, (raht_rotation *)allocate(n, sizeof(raht_rotation)),
                      (size_t *)allocate(n, sizeof(size_t))};
    raht_cell *cells = (raht_cell *)allocate(n, sizeof *cells);
    for (size_t v = 0; v < n; v++) {
        cells[v].first = v;
        cells[v].weight = 1;
    }
    /* A cell joins the one before it at the highest bit in which their codes differ. */
    for (size_t v = 1; v < n; v++) {
        transform.bands[v] = 1 + (size_t)morton_split(&shape->voxels[v - 1], &shape->voxels[v]);
    }
    size_t cell_count = n;
    for (size_t band = 1; band <= MORTON_BITS; band++) {
        size_t kept = 1;
        for (size_t k = 1; k < cell_count; k++) {
            if (transform.bands[cells[k].first] == band) {
                raht_merge(&transform, &cells[kept - 1], cells[k]);
            } else {
                cells[kept] = cells[k];
                kept++;
            }
        }
        cell_count = kept;
    }
    free(cells);
    return transform;
}

static inline void free_raht(raht *transform) {
    free(transform->rotations);
    free(transform->bands);
}

/* Replaces a value for each voxel by a coefficient. */
static inline void raht_analyze(const raht *transform, double *values) {
    for (size_t k = 0; k < transform->rotation_count; k++) {
        const raht_rotation *rotation = &transform->rotations[k];
        const double low = values[rotation->low];
        const double high = values[rotation->high];
        values[rotation->low] = rotation->cosine * low + rotation->sine * high;
        values[rotation->high] = rotation->cosine * high - rotation->sine * low;
    }
}

static inline void raht_synthesize(const raht *transform, double *values) {
    for (size_t k = transform->rotation_count; k > 0; k--) {
        const raht_rotation *rotation = &transform->rotations[k - 1];
        const double mean = values[rotation->low];
        const double difference = values[rotation->high];
        values[rotation->low] = rotation->cosine * mean - rotation->sine * difference;
        values[rotation->high] = rotation->sine * mean + rotation->cosine * difference;
    }
}

#endif
