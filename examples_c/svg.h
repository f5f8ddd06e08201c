/* The pieces of an SVG picture of a graph on pixels. */
#ifndef SVG_H
#define SVG_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int column;
    int row;
} svg_pixel;

/* Returns NULL, with errno set, if the file cannot be opened. */
static inline FILE *svg_open(const char *path, int width, int height) {
    FILE *svg = fopen(path, "w");
    if (svg) {
        fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' ", width,
                height);
        fprintf(svg, "viewBox='0 0 %d %d' font-family='sans-serif' font-size='14'>\n", width,
                height);
        fputs("<rect width='100%' height='100%' fill='#fff'/>\n", svg);
    }
    return svg;
}

/* Says whether all was written. */
static inline bool svg_close(FILE *svg) {
    fputs("</svg>\n", svg);
    const bool is_written = !ferror(svg);
    return fclose(svg) == 0 && is_written;
}

/* What follows is drawn from this origin. */
static inline void svg_begin_group(FILE *svg, int x, int y) {
    fprintf(svg, "<g transform='translate(%d %d)'>\n", x, y);
}

static inline void svg_end_group(FILE *svg) {
    fputs("</g>\n", svg);
}

/* The colour as 0xRRGGBB at a share of the way through three stops. */
static inline unsigned svg_blend(const int stops[3][3], double share) {
    const int half = share > 0.5 ? 1 : 0;
    const double way = 2 * share - half;
    unsigned colour = 0;
    for (int channel = 0; channel < 3; channel++) {
        const int from = stops[half][channel];
        const int to = stops[half + 1][channel];
        colour = colour << 8 | (unsigned)(from + way * (to - from));
    }
    return colour;
}

/* From pale green at 0 through blue to navy at 1. */
static inline unsigned svg_ramp(double share) {
    static const int stops[3][3] = {{176, 226, 196}, {44, 140, 190}, {18, 24, 96}};
    return svg_blend(stops, share);
}

/* From blue at -1 or below, through white, to red at 1 or above. */
static inline unsigned svg_signed_ramp(double value) {
    static const int stops[3][3] = {{33, 102, 172}, {247, 247, 247}, {178, 24, 43}};
    return svg_blend(stops, fmin(fmax((value + 1) / 2, 0), 1));
}

static inline void svg_square(FILE *svg, int x, int y, int side, unsigned colour) {
    fprintf(svg, "<rect x='%d' y='%d' width='%d' height='%d' fill='#%06x'/>\n", x, y, side, side,
            colour);
}

/* An edge with this share of the heaviest weight, between pixels that lie `pitch` apart. */
static inline void svg_edge(FILE *svg, svg_pixel from, svg_pixel to, int pitch, double share) {
    const int dx = (to.column - from.column) * pitch;
    const int dy = (to.row - from.row) * pitch;
    /* A long edge bows, so that it does not hide the short ones along it. */
    const bool is_long = abs(dx) > pitch || abs(dy) > pitch;
    const double bow = is_long ? 0.58 * pitch / hypot(dx, dy) : 0;
    fprintf(svg, "<path d='M%d %dq%.1f %.1f %d %d' ", from.column * pitch, from.row * pitch,
            dx / 2.0 + bow * dy, dy / 2.0 - bow * dx, dx, dy);
    fprintf(svg, "fill='none' stroke='#%06x' stroke-width='%.1f'/>\n", svg_ramp(share),
            (1.6 + 3 * share) * pitch / 38);
}

static inline void svg_vertex(FILE *svg, int x, int y, const char *colour) {
    fprintf(svg, "<circle cx='%d' cy='%d' r='5' fill='%s' stroke='#333'/>\n", x, y, colour);
}

#endif
