/* A made-up scan: a shaded globe with land, sea and a little sensor noise. */
#ifndef GLOBE_H
#define GLOBE_H

#include <stdint.h>

#include "points.h"

/* Few enough to be quick under an emulator. */
enum { GLOBE_POINTS = 3000 };

/* From -0.5 to 0.5. Unlike rand, it is the same everywhere. */
static inline double next_noise(uint32_t *state) {
    *state = *state * 1664525u + 1013904223u;
    return ldexp(*state, -32) - 0.5;
}

/* The caller frees the points. */
static inline coloured_point *make_globe(void) {
    static const double sea[3] = {40, 110, 210};
    static const double land[3] = {220, 190, 90};
    const double golden_angle = 2.399963229728653;
    const double noise_span = 4;
    coloured_point *points = (coloured_point *)allocate(GLOBE_POINTS, sizeof *points);
    uint32_t state = 1;
    for (int k = 0; k < GLOBE_POINTS; k++) {
        /* A Fibonacci spiral covers a sphere evenly. */
        const double y = (2 * k + 1.0) / GLOBE_POINTS - 1;
        const double x = sqrt(1 - y * y) * cos(golden_angle * k);
        const double z = sqrt(1 - y * y) * sin(golden_angle * k);
        const double altitude = sin(4 * x + 1) * cos(3 * y) + 0.6 * sin(5 * z + 2 * y);
        const double share_of_land = 0.5 + 0.5 * tanh(4 * altitude);
        const double light = 0.7 + 0.2 * (y - x);
        points[k].position[0] = x;
        points[k].position[1] = y;
        points[k].position[2] = z;
        for (int channel = 0; channel < 3; channel++) {
            const double paint = sea[channel] + share_of_land * (land[channel] - sea[channel]);
            points[k].rgb[channel] = light * paint + noise_span * next_noise(&state);
        }
    }
    return points;
}

#endif
