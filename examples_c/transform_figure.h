/* Draws transforms of 8 x 8 blocks as one SVG: each one's graph, over its first vectors. */
#ifndef TRANSFORM_FIGURE_H
#define TRANSFORM_FIGURE_H

#include "blocks.h"
#include "svg.h"

/* Lengths in the picture. The pitches are the distances between two pixels of a block. */
enum {
    GRAPH_PITCH = 28,
    VECTOR_PITCH = 6,
    VECTORS_SHOWN = 4,
    CELL_WIDTH = 250,
    CELL_HEIGHT = 320,
    CELL_MARGIN = 26,
    CAPTION_HEIGHT = 40
};

typedef struct {
    char title[48];
    const lapfit_transform *transform;
} transform_panel;

static inline void draw_transform_graph(FILE *svg, const lapfit_transform *transform) {
    static size_t i[MOST_EDGES];
    static size_t j[MOST_EDGES];
    static double weight[MOST_EDGES];
    const size_t count = lapfit_transform_edge_count(transform);
    check(lapfit_transform_edges(transform, MOST_EDGES, i, j, weight));

    /* A vertex's loop is what its edges leave of the diagonal. */
    double loops[N];
    check(lapfit_transform_diagonal(transform, N, loops));
    double heaviest = 0;
    for (size_t e = 0; e < count; e++) {
        heaviest = fmax(heaviest, weight[e]);
        loops[i[e]] -= weight[e];
        loops[j[e]] -= weight[e];
    }

    for (size_t e = 0; e < count; e++) {
        const svg_pixel from = {column_of(i[e]), row_of(i[e])};
        const svg_pixel to = {column_of(j[e]), row_of(j[e])};
        svg_edge(svg, from, to, GRAPH_PITCH, weight[e] / heaviest);
    }
    for (size_t v = 0; v < N; v++) {
        char colour[8];
        snprintf(colour, sizeof colour, "#%06x",
                 svg_signed_ramp(count > 0 ? loops[v] / heaviest : 1));
        svg_vertex(svg, column_of(v) * GRAPH_PITCH, row_of(v) * GRAPH_PITCH, colour);
    }
}

static inline void draw_vector(FILE *svg, const double vector[N]) {
    double peak = 0;
    for (size_t v = 0; v < N; v++) {
        peak = fmax(peak, fabs(vector[v]));
    }
    for (size_t v = 0; v < N; v++) {
        svg_square(svg, column_of(v) * VECTOR_PITCH, row_of(v) * VECTOR_PITCH, VECTOR_PITCH,
                   svg_signed_ramp(vector[v] / peak));
    }
}

static inline void draw_transform(FILE *svg, const transform_panel *panel) {
    fprintf(svg, "<text x='-6' y='-16' font-weight='bold'>%s</text>\n", panel->title);
    draw_transform_graph(svg, panel->transform);

    static double basis[N][N];
    check(lapfit_transform_basis(panel->transform, N * N, &basis[0][0]));
    for (int k = 0; k < VECTORS_SHOWN; k++) {
        svg_begin_group(svg, k * (SIDE + 1) * VECTOR_PITCH - 6, SIDE * GRAPH_PITCH - 12);
        draw_vector(svg, basis[k]);
        svg_end_group(svg);
    }
}

/* The panels come row by row. Returns false, with errno set, if the file cannot be written. */
static inline bool draw_transforms(const char *path, const transform_panel *panels, int rows,
                                   int columns) {
    FILE *svg = svg_open(path, columns * CELL_WIDTH, rows * CELL_HEIGHT + CAPTION_HEIGHT);
    if (!svg) {
        return false;
    }
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            svg_begin_group(svg, column * CELL_WIDTH + CELL_MARGIN,
                            row * CELL_HEIGHT + CAPTION_HEIGHT);
            draw_transform(svg, &panels[row * columns + column]);
            svg_end_group(svg);
        }
    }
    fprintf(svg, "<text x='%d' y='%d'>", CELL_MARGIN - 6, rows * CELL_HEIGHT + CAPTION_HEIGHT / 2);
    fputs("Each graph lies over its first vectors. Dark edges are heavy. ", svg);
    fputs("In loops and vectors, red is positive and blue is negative.</text>\n", svg);
    return svg_close(svg);
}

#endif
