/* A picture of one cloud in several colourings, side by side. */
#ifndef CLOUD_FIGURE_H
#define CLOUD_FIGURE_H

#include "geometry.h"
#include "png_writer.h"
#include "points.h"

enum { PANEL = 512, PANEL_MARGIN = 16, BACKGROUND_GREY = 96 };
/* Without this bound a few voxels would hide each other. Half a dot must fit the margin. */
enum { WIDEST_DOT = 24 };
/* In voxels. With narrower gaps than this a surface is taken to be solid. A guess. */
#define SPARSE_GAP 4.0
#define NO_VOXEL SIZE_MAX

/* The axes that run to the right, up, and towards the viewer. */
typedef struct {
    int right;
    int up;
    int toward;
} view_axes;

/* The box of the voxels without their far outliers, which the picture leaves out. */
static inline box framed_box(const geometry *shape) {
    coloured_point *points = (coloured_point *)allocate(shape->count, sizeof *points);
    for (size_t v = 0; v < shape->count; v++) {
        for (int axis = 0; axis < 3; axis++) {
            points[v].position[axis] = shape->voxels[v].at[axis];
        }
    }
    const box frame = bulk_of(shape->count, points);
    free(points);
    return frame;
}

/* For each pixel of a panel, the nearest voxel that covers it. The caller frees them. */
static inline size_t *project(const geometry *shape, const box *frame, view_axes view) {
    const double width = frame->high[view.right] - frame->low[view.right];
    const double height = frame->high[view.up] - frame->low[view.up];
    const double scale = (PANEL - 2 * PANEL_MARGIN) / fmax(1, fmax(width, height));
    /* A dot is a voxel wide, or covers the gaps of a sparse cloud. The 2 allows for a closed
     * surface, which has about four times the area of its outline. */
    const double gap = 2 * sqrt(width * height / (double)shape->count);
    const size_t dot =
        (size_t)ceil(fmax(1, fmin(scale * (gap > SPARSE_GAP ? gap : 1), WIDEST_DOT)));

    size_t *seen = (size_t *)allocate(PANEL * PANEL, sizeof *seen);
    for (size_t pixel = 0; pixel < PANEL * PANEL; pixel++) {
        seen[pixel] = NO_VOXEL;
    }
    for (size_t v = 0; v < shape->count; v++) {
        const int32_t *at = shape->voxels[v].at;
        const double position[3] = {(double)at[0], (double)at[1], (double)at[2]};
        if (!is_near(frame, 0, position)) {
            continue;
        }
        const double across = at[view.right] - frame->low[view.right] - width / 2;
        const double upward = at[view.up] - frame->low[view.up] - height / 2;
        const size_t left = (size_t)(PANEL / 2 + scale * across) - dot / 2;
        const size_t top = (size_t)(PANEL / 2 - scale * upward) - dot / 2;
        for (size_t y = top; y < top + dot; y++) {
            for (size_t x = left; x < left + dot; x++) {
                size_t *shown = &seen[y * PANEL + x];
                if (*shown == NO_VOXEL || at[view.toward] > shape->voxels[*shown].at[view.toward]) {
                    *shown = v;
                }
            }
        }
    }
    return seen;
}

static inline size_t covered_pixels(const size_t *seen) {
    size_t count = 0;
    for (size_t pixel = 0; pixel < PANEL * PANEL; pixel++) {
        count += seen[pixel] != NO_VOXEL;
    }
    return count;
}

/* PLY does not say where the front is, so this looks down the z axis with y up, as most viewers do,
 * unless another axis shows several times as much. */
static inline size_t *chosen_view(const geometry *shape) {
    static const view_axes views[3] = {{0, 1, 2}, {2, 0, 1}, {1, 2, 0}};
    const size_t gain_to_turn = 3;
    const box frame = framed_box(shape);
    size_t *chosen = project(shape, &frame, views[0]);
    for (int k = 1; k < 3; k++) {
        size_t *seen = project(shape, &frame, views[k]);
        if (covered_pixels(seen) > gain_to_turn * covered_pixels(chosen)) {
            free(chosen);
            chosen = seen;
        } else {
            free(seen);
        }
    }
    return chosen;
}

/* Each colouring is RGB, voxel by voxel. */
static inline void draw_colourings(const char *path, const geometry *shape, size_t count,
                                   const uint8_t *const *colourings) {
    const size_t width = count * PANEL;
    uint8_t *picture = (uint8_t *)allocate(width * PANEL, 3);
    memset(picture, BACKGROUND_GREY, 3 * width * PANEL);
    size_t *seen = chosen_view(shape);
    for (size_t y = 0; y < PANEL; y++) {
        for (size_t x = 0; x < width; x++) {
            const size_t v = seen[y * PANEL + x % PANEL];
            if (v != NO_VOXEL) {
                memcpy(picture + 3 * (y * width + x), colourings[x / PANEL] + 3 * v, 3);
            }
        }
    }
    if (!png_write(path, width, PANEL, picture)) {
        fprintf(stderr, "%s: cannot write it: %s\n", path, strerror(errno));
        exit(EXIT_FAILURE);
    }
    free(seen);
    free(picture);
}

#endif
