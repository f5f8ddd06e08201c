/* From a PLY file to voxels, with an account of all that was changed on the way. */
#ifndef CLOUD_INPUT_H
#define CLOUD_INPUT_H

#include "globe.h"
#include "ply.h"
#include "voxels.h"

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static inline ply_cloud read_points(const char *path) {
    const file_bytes file = read_file(path);
    ply_cloud scan;
    const bool is_read = ply_parse(file.data, file.size, &scan);
    free(file.data);
    if (!is_read) {
        fail(path, scan.message);
    }
    if (scan.message[0] != '\0') {
        fprintf(stderr, "%s: warning: %s\n", path, scan.message);
    }
    const size_t total = scan.count + scan.unplaced;
    printf("Read %zu point%s, with colours on a scale of 0 to %g%s\n", total, plural(total),
           scan.full_scale, scan.full_scale == 255 ? "" : ", which are coded in 8 bits");
    if (scan.unplaced > 0) {
        printf("Left out %zu with a NaN or infinite coordinate\n", scan.unplaced);
    }
    return scan;
}

static inline void describe_voxels(const voxel_cloud *cloud, size_t point_count) {
    const size_t n = cloud->shape.count;
    const voxel_grid *grid = &cloud->grid;
    printf("%zu voxel%s", n, plural(n));
    if (grid->depth > 0) {
        printf(" of side %g, at depth %d\n", grid->voxel_size, grid->depth);
    } else if (grid->origin[0] == 0 && grid->origin[1] == 0 && grid->origin[2] == 0) {
        puts("; the coordinates are integers, and stay as they are");
    } else {
        puts("; the coordinates are integers, and are shifted to fit 32 bits");
    }
    if (n < point_count) {
        printf("Merged %zu of the points into others; a voxel has the mean colour of its points\n",
               point_count - n);
    }
    if (cloud->far_points > 0) {
        printf("Far outliers: %zu. They are coded, but do not set the scale and are not drawn\n",
               cloud->far_points);
    }
    if (cloud->clamped_points > 0) {
        printf("Moved %zu of them in, to the edge of a 32-bit grid\n", cloud->clamped_points);
    }
    if (is_too_coarse(cloud)) {
        fprintf(stderr,
                "warning: %zu distinct points fell into %zu voxels; for more detail, raise the "
                "depth or split the cloud into its distant parts\n",
                cloud->distinct_points, n);
    }
}

/* With no path, it makes a cloud. */
static inline voxel_cloud load_cloud(const char *path, int depth) {
    size_t count = GLOBE_POINTS;
    coloured_point *points;
    if (path) {
        const ply_cloud scan = read_points(path);
        count = scan.count;
        points = scan.points;
    } else {
        printf("No file was given, so this is a made-up globe of %zu points\n", count);
        puts("It is smoother than a real scan, on which the bank gains far less");
        points = make_globe();
    }
    const voxel_cloud cloud = voxelise(count, points, depth);
    describe_voxels(&cloud, count);
    free(points);
    return cloud;
}

#endif
