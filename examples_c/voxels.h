/* From points to voxels. The grid is fitted to the bulk of the points, so that far outliers do not
 * set its scale. They keep their places on the same grid. */
#ifndef VOXELS_H
#define VOXELS_H

#include <float.h>

#include "geometry.h"
#include "points.h"

/* At depth d the bulk is 2^d voxels across. 10 is that of most of MPEG's test clouds, and 30 leaves
 * room around the bulk in 32 bits. */
enum { CHOOSE_DEPTH = 0, USUAL_DEPTH = 10, MOST_DEPTH = 30 };
/* A grid is too coarse if its mean voxel merges more distinct points than this, which is what one
 * level of an octree merges at most. */
enum { MOST_MERGED = 8 };

typedef struct {
    int depth; /* 0 if the coordinates are integers, and keep their scale */
    double voxel_size;
    double origin[3];
} voxel_grid;

/* Free it with free_voxels. */
typedef struct {
    geometry shape;
    uint8_t *rgb; /* voxel by voxel: the mean of its points, rounded */
    voxel_grid grid;
    size_t distinct_points;
    size_t far_points;
    size_t clamped_points; /* so far that they were moved to the edge of 32 bits */
} voxel_cloud;

typedef struct {
    voxel place;
    const coloured_point *point;
} placed_point;

static inline void free_voxels(voxel_cloud *cloud) {
    free(cloud->shape.voxels);
    free(cloud->rgb);
}

static inline bool is_too_coarse(const voxel_cloud *cloud) {
    return cloud->distinct_points > MOST_MERGED * cloud->shape.count;
}

static inline bool are_integers(size_t n, const coloured_point *points) {
    for (size_t k = 0; k < n; k++) {
        for (int axis = 0; axis < 3; axis++) {
            if (points[k].position[axis] != floor(points[k].position[axis])) {
                return false;
            }
        }
    }
    return true;
}

/* Integers stay as they are. Only if the bulk lies outside 32 bits is it shifted to the origin. */
static inline voxel_grid integer_grid(const box *bulk) {
    const box representable = {{INT32_MIN, INT32_MIN, INT32_MIN},
                               {INT32_MAX, INT32_MAX, INT32_MAX}};
    voxel_grid grid = {0, 1, {0, 0, 0}};
    if (!is_near(&representable, 0, bulk->low) || !is_near(&representable, 0, bulk->high)) {
        memcpy(grid.origin, bulk->low, sizeof grid.origin);
    }
    return grid;
}

static inline voxel_grid grid_of_depth(const box *bulk, int depth) {
    const double side = longest_side(bulk);
    const double size = side > 0 ? fmax(side / (ldexp(1, depth) - 1), DBL_MIN) : 1;
    const voxel_grid grid = {depth, size, {bulk->low[0], bulk->low[1], bulk->low[2]}};
    return grid;
}

/* Finds the nearest voxel, and says whether it fits 32 bits. */
static inline bool place_point(const voxel_grid *grid, const double position[3], voxel *place) {
    bool fits = true;
    for (int axis = 0; axis < 3; axis++) {
        const double nearest = round((position[axis] - grid->origin[axis]) / grid->voxel_size);
        place->at[axis] = (int32_t)fmax(INT32_MIN, fmin(nearest, INT32_MAX));
        fits = fits && place->at[axis] == nearest;
    }
    return fits;
}

/* Within a voxel the order is by position, which brings equal points together. */
static inline int in_morton_order(const void *a, const void *b) {
    const placed_point *first = (const placed_point *)a;
    const placed_point *second = (const placed_point *)b;
    int order = morton_compare(&first->place, &second->place);
    for (int axis = 0; axis < 3 && order == 0; axis++) {
        order = ascending(&first->point->position[axis], &second->point->position[axis]);
    }
    return order;
}

/* Makes one voxel of the points that fell in it. */
static inline void add_voxel(voxel_cloud *cloud, size_t count, const placed_point *members) {
    double sums[3] = {0, 0, 0};
    for (size_t k = 0; k < count; k++) {
        for (int channel = 0; channel < 3; channel++) {
            sums[channel] += members[k].point->rgb[channel];
        }
        if (k == 0 || in_morton_order(&members[k - 1], &members[k]) != 0) {
            cloud->distinct_points++;
        }
    }
    const size_t v = cloud->shape.count;
    cloud->shape.count++;
    cloud->shape.voxels[v] = members[0].place;
    for (size_t channel = 0; channel < 3; channel++) {
        cloud->rgb[3 * v + channel] = (uint8_t)lround(sums[channel] / (double)count);
    }
}

static inline voxel_cloud voxels_on(voxel_grid grid, const box *bulk, size_t n,
                                    const coloured_point *points) {
    voxel_cloud cloud;
    memset(&cloud, 0, sizeof cloud);
    cloud.grid = grid;
    cloud.shape.voxels = (voxel *)allocate(n, sizeof(voxel));
    cloud.rgb = (uint8_t *)allocate(n, 3);

    placed_point *placed = (placed_point *)allocate(n, sizeof *placed);
    for (size_t k = 0; k < n; k++) {
        placed[k].point = &points[k];
        if (!place_point(&grid, points[k].position, &placed[k].place)) {
            cloud.clamped_points++;
        }
        if (!is_near(bulk, 0, points[k].position)) {
            cloud.far_points++;
        }
    }
    qsort(placed, n, sizeof *placed, in_morton_order);
    size_t first = 0;
    for (size_t k = 1; k <= n; k++) {
        if (k == n || morton_compare(&placed[first].place, &placed[k].place) != 0) {
            add_voxel(&cloud, k - first, placed + first);
            first = k;
        }
    }
    free(placed);
    return cloud;
}

/* Integer coordinates are scaled only if they span more than the depth holds. CHOOSE_DEPTH takes
 * the least depth from the usual one that is not too coarse. There must be a point. */
static inline voxel_cloud voxelise(size_t n, const coloured_point *points, int depth) {
    const box bulk = bulk_of(n, points);
    const int deepest = depth == CHOOSE_DEPTH ? MOST_DEPTH : depth;
    if (are_integers(n, points) && longest_side(&bulk) < ldexp(1, deepest)) {
        return voxels_on(integer_grid(&bulk), &bulk, n, points);
    }
    for (int tried = depth == CHOOSE_DEPTH ? USUAL_DEPTH : depth;; tried++) {
        voxel_cloud cloud = voxels_on(grid_of_depth(&bulk, tried), &bulk, n, points);
        if (tried == deepest || !is_too_coarse(&cloud)) {
            return cloud;
        }
        free_voxels(&cloud);
    }
}

#endif
