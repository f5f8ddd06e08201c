/* Draws graphs on the pixels of a block as one SVG: a grid of panels over a shared legend. */
#ifndef FIGURE_H
#define FIGURE_H

#include <math.h>

#include "blocks.h"
#include "svg.h"

/* Lengths in the picture. PITCH is the distance between two pixels of the block. */
enum {
    PITCH = 38,
    MARGIN = 30,
    TITLE_HEIGHT = 66,
    PANEL_WIDTH = 330,
    PANEL_HEIGHT = 350,
    LEGEND_HEIGHT = 70
};

typedef struct {
    char title[64];
    const lapfit_result *graph;
    bool has_parts;
} panel;

typedef struct {
    size_t count;
    size_t i[MOST_EDGES];
    size_t j[MOST_EDGES];
    double weight[MOST_EDGES];
} edge_list;

static const char *const PART_COLOURS[2] = {"#d1495b", "#edae49"};

static inline void read_edges(const lapfit_result *graph, edge_list *edges) {
    edges->count = lapfit_result_edge_count(graph);
    check(lapfit_result_edges(graph, MOST_EDGES, edges->i, edges->j, edges->weight));
}

static inline double heaviest_weight(const lapfit_result *graph) {
    static edge_list edges;
    read_edges(graph, &edges);
    double heaviest = 0;
    for (size_t e = 0; e < edges.count; e++) {
        heaviest = fmax(heaviest, edges.weight[e]);
    }
    return heaviest;
}

static inline void draw_title(FILE *svg, const panel *p) {
    const double objective = lapfit_result_objective(p->graph);
    fprintf(svg, "<text x='0' y='-38' font-weight='bold'>%s</text>\n", p->title);
    fprintf(svg, "<text x='0' y='-20' font-size='12'>%zu edges, objective %.2f, ",
            lapfit_result_edge_count(p->graph), objective);
    if (lapfit_result_is_optimal(p->graph)) {
        fputs("optimal</text>\n", svg);
    } else {
        fprintf(svg, "gap %.2f</text>\n", objective - lapfit_result_lower_bound(p->graph));
    }
}

static inline void draw_panel(FILE *svg, const panel *p, double heaviest) {
    draw_title(svg, p);

    static edge_list edges;
    read_edges(p->graph, &edges);
    for (size_t e = 0; e < edges.count; e++) {
        const svg_pixel from = {column_of(edges.i[e]), row_of(edges.i[e])};
        const svg_pixel to = {column_of(edges.j[e]), row_of(edges.j[e])};
        svg_edge(svg, from, to, PITCH, edges.weight[e] / heaviest);
    }

    size_t parts[N];
    if (p->has_parts) {
        check(lapfit_result_parts(p->graph, N, parts));
    }
    for (size_t v = 0; v < N; v++) {
        const char *colour = p->has_parts ? PART_COLOURS[parts[v]] : "#fff";
        svg_vertex(svg, column_of(v) * PITCH, row_of(v) * PITCH, colour);
    }
}

static inline void draw_legend(FILE *svg, double heaviest) {
    fputs("<linearGradient id='ramp'>", svg);
    for (int stop = 0; stop <= 2; stop++) {
        fprintf(svg, "<stop offset='%.1f' stop-color='#%06x'/>", stop / 2.0, svg_ramp(stop / 2.0));
    }
    fputs("</linearGradient>\n", svg);
    fputs("<text y='12'>Edge weight</text>", svg);
    fputs("<rect x='95' width='170' height='14' fill='url(#ramp)'/>\n", svg);
    fputs("<text x='95' y='30'>0</text>", svg);
    fprintf(svg, "<text x='265' y='30' text-anchor='end'>%.3g</text>\n", heaviest);
    for (int part = 0; part < 2; part++) {
        const int x = PANEL_WIDTH + 90 * part;
        svg_vertex(svg, x, 7, PART_COLOURS[part]);
        fprintf(svg, "<text x='%d' y='12'>Part %d</text>\n", x + 12, part);
    }
    fprintf(svg, "<text x='%d' y='12'>Gap: the distance to the proven bound</text>\n",
            2 * PANEL_WIDTH);
}

/* The panels come row by row. Returns false, with errno set, if the file cannot be written. */
static inline bool draw_figure(const char *path, const panel *panels, int rows, int columns) {
    double heaviest = 0;
    for (int k = 0; k < rows * columns; k++) {
        heaviest = fmax(heaviest, heaviest_weight(panels[k].graph));
    }
    FILE *svg = svg_open(path, columns * PANEL_WIDTH, rows * PANEL_HEIGHT + LEGEND_HEIGHT);
    if (!svg) {
        return false;
    }
    const panel *next = panels;
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            svg_begin_group(svg, column * PANEL_WIDTH + MARGIN, row * PANEL_HEIGHT + TITLE_HEIGHT);
            draw_panel(svg, next++, heaviest);
            svg_end_group(svg);
        }
    }
    svg_begin_group(svg, MARGIN, rows * PANEL_HEIGHT + 20);
    draw_legend(svg, heaviest);
    svg_end_group(svg);
    return svg_close(svg);
}

#endif
