/* The occupied voxels of a cloud: all that a decoder knows before it gets the colours. */
#ifndef GEOMETRY_H
#define GEOMETRY_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int32_t at[3];
} voxel;

/* The voxels are distinct, and in Morton order. */
typedef struct {
    size_t count;
    voxel *voxels;
} geometry;

/* A Morton code interleaves the bits of the coordinates, with those of x lowest. */
enum { MORTON_BITS = 3 * 32 };

static inline int morton_axis(int bit) {
    return bit % 3;
}

/* The highest bit in which the codes of two voxels differ, or -1 if they are equal. */
static inline int morton_split(const voxel *a, const voxel *b) {
    uint32_t differences[3];
    uint32_t any = 0;
    for (int axis = 0; axis < 3; axis++) {
        differences[axis] = (uint32_t)a->at[axis] ^ (uint32_t)b->at[axis];
        any |= differences[axis];
    }
    if (any == 0) {
        return -1;
    }
    int level = 0;
    while (any >> level > 1) {
        level++;
    }
    int bit = 3 * level + 2;
    while (differences[morton_axis(bit)] >> level == 0) {
        bit--;
    }
    return bit;
}

/* Negative, zero or positive, as for qsort. */
static inline int morton_compare(const voxel *a, const voxel *b) {
    const int bit = morton_split(a, b);
    if (bit < 0) {
        return 0;
    }
    const int axis = morton_axis(bit);
    return a->at[axis] < b->at[axis] ? -1 : 1;
}

#endif
