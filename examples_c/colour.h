/* Colour transforms. RGB is held voxel by voxel, and the other spaces as three planes of n. */
#ifndef COLOUR_H
#define COLOUR_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* The weights of Rec. 709, in ten thousandths. */
enum { RED_WEIGHT = 2126, GREEN_WEIGHT = 7152, BLUE_WEIGHT = 722, ALL_WEIGHTS = 10000 };
/* B - Y and R - Y are divided by these, so that the chroma spans 255 as the luma does. */
#define CB_DIVISOR 1.8556
#define CR_DIVISOR 1.5748

static inline int32_t weighted_sum(const uint8_t rgb[3]) {
    return RED_WEIGHT * rgb[0] + GREEN_WEIGHT * rgb[1] + BLUE_WEIGHT * rgb[2];
}

static inline int32_t rounded_luma(const uint8_t rgb[3]) {
    return (weighted_sum(rgb) + ALL_WEIGHTS / 2) / ALL_WEIGHTS;
}

/* In full range, and with the chroma around 0. */
static inline void rgb_to_ycbcr(size_t n, const uint8_t *rgb, double *planes) {
    for (size_t v = 0; v < n; v++) {
        const double luma = (double)weighted_sum(rgb + 3 * v) / ALL_WEIGHTS;
        planes[v] = luma;
        planes[n + v] = (rgb[3 * v + 2] - luma) / CB_DIVISOR;
        planes[2 * n + v] = (rgb[3 * v] - luma) / CR_DIVISOR;
    }
}

static inline uint8_t nearest_byte(double value) {
    return (uint8_t)lround(fmax(0, fmin(value, 255)));
}

static inline void ycbcr_to_rgb(size_t n, const double *planes, uint8_t *rgb) {
    for (size_t v = 0; v < n; v++) {
        const double luma = planes[v];
        const double blue = luma + CB_DIVISOR * planes[n + v];
        const double red = luma + CR_DIVISOR * planes[2 * n + v];
        const double green =
            (ALL_WEIGHTS * luma - RED_WEIGHT * red - BLUE_WEIGHT * blue) / GREEN_WEIGHT;
        rgb[3 * v] = nearest_byte(red);
        rgb[3 * v + 1] = nearest_byte(green);
        rgb[3 * v + 2] = nearest_byte(blue);
    }
}

/* C leaves the right shift of a negative number to the compiler. */
static inline int32_t half_rounded_down(int32_t value) {
    return value >= 0 ? value / 2 : (value - 1) / 2;
}

/* YCoCg-R, which is made of lifting steps and so is exactly reversible. */
static inline void rgb_to_ycocg(size_t n, const uint8_t *rgb, int32_t *planes) {
    for (size_t v = 0; v < n; v++) {
        const int32_t co = rgb[3 * v] - rgb[3 * v + 2];
        const int32_t purple = rgb[3 * v + 2] + half_rounded_down(co);
        const int32_t cg = rgb[3 * v + 1] - purple;
        planes[v] = purple + half_rounded_down(cg);
        planes[n + v] = co;
        planes[2 * n + v] = cg;
    }
}

static inline void ycocg_to_rgb(size_t n, const int32_t *planes, uint8_t *rgb) {
    for (size_t v = 0; v < n; v++) {
        const int32_t co = planes[n + v];
        const int32_t cg = planes[2 * n + v];
        const int32_t purple = planes[v] - half_rounded_down(cg);
        const int32_t blue = purple - half_rounded_down(co);
        rgb[3 * v] = (uint8_t)(blue + co);
        rgb[3 * v + 1] = (uint8_t)(purple + cg);
        rgb[3 * v + 2] = (uint8_t)blue;
    }
}

#endif
