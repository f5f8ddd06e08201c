/* Draws graphs on the pixels of a block as one SVG: a grid of panels over a shared legend. */
#ifndef FIGURE_H
#define FIGURE_H

#include <math.h>

#include "blocks.h"

enum { PITCH = 38, PANEL_WIDTH = 330, PANEL_HEIGHT = 350, LEGEND_HEIGHT = 70, MOST_EDGES = N * (N - 1) / 2 };

typedef struct {
    char title[64];
    const lapfit_result *graph;
    bool has_parts;
} panel;

typedef struct {
    size_t count, i[MOST_EDGES], j[MOST_EDGES];
    double weight[MOST_EDGES];
} edge_list;

static const char *const PART_COLOURS[2] = {"#d1495b", "#edae49"};
/* From a weight of 0 to the largest. */
static const int RAMP[3][3] = {{176, 226, 196}, {44, 140, 190}, {18, 24, 96}};

static inline void read_edges(const lapfit_result *graph, edge_list *edges) {
    edges->count = lapfit_result_edge_count(graph);
    check(lapfit_result_edges(graph, MOST_EDGES, edges->i, edges->j, edges->weight));
}

static inline unsigned colour_of(double share) {
    const int step = share > 0.5;
    unsigned colour = 0;
    for (int c = 0; c < 3; c++)
        colour = colour << 8 | (unsigned)(RAMP[step][c] + (2 * share - step) * (RAMP[step + 1][c] - RAMP[step][c]));
    return colour;
}

static inline void draw_panel(FILE *svg, const panel *p, double heaviest) {
    static edge_list edges;
    size_t parts[N];
    read_edges(p->graph, &edges);
    if (p->has_parts) check(lapfit_result_parts(p->graph, N, parts));
    const double objective = lapfit_result_objective(p->graph), gap = objective - lapfit_result_lower_bound(p->graph);
    fprintf(svg, "<text x='0' y='-38' font-weight='bold'>%s</text>\n", p->title);
    fprintf(svg, "<text x='0' y='-20' font-size='12'>%zu edges, objective %.2f, ", edges.count, objective);
    if (lapfit_result_is_optimal(p->graph)) fputs("optimal</text>\n", svg);
    else fprintf(svg, "gap %.2f</text>\n", gap);
    for (size_t e = 0; e < edges.count; e++) {
        const int x = (int)(edges.i[e] / SIDE) * PITCH, y = (int)(edges.i[e] % SIDE) * PITCH;
        const int dx = (int)(edges.j[e] / SIDE) * PITCH - x, dy = (int)(edges.j[e] % SIDE) * PITCH - y;
        /* A long edge bows, so that it does not hide the short ones along it. */
        const double bow = abs(dx) > PITCH || abs(dy) > PITCH ? 22 / hypot(dx, dy) : 0, share = edges.weight[e] / heaviest;
        fprintf(svg, "<path d='M%d %dq%.1f %.1f %d %d' fill='none' stroke='#%06x' stroke-width='%.1f'/>\n", x, y,
                dx / 2.0 + bow * dy, dy / 2.0 - bow * dx, dx, dy, colour_of(share), 1.6 + 3 * share);
    }
    for (int v = 0; v < N; v++)
        fprintf(svg, "<circle cx='%d' cy='%d' r='5' fill='%s' stroke='#333'/>\n", v / SIDE * PITCH, v % SIDE * PITCH,
                p->has_parts ? PART_COLOURS[parts[v]] : "#fff");
}

static inline void draw_legend(FILE *svg, double heaviest) {
    fputs("<linearGradient id='ramp'>", svg);
    for (int k = 0; k < 3; k++) fprintf(svg, "<stop offset='%.1f' stop-color='#%06x'/>", k / 2.0, colour_of(k / 2.0));
    fputs("</linearGradient>\n<text y='12'>Edge weight</text><rect x='95' width='170' height='14' fill='url(#ramp)'/>\n", svg);
    fprintf(svg, "<text x='95' y='30'>0</text><text x='265' y='30' text-anchor='end'>%.3g</text>\n", heaviest);
    for (int part = 0; part < 2; part++)
        fprintf(svg, "<circle cx='%d' cy='7' r='5' fill='%s' stroke='#333'/><text x='%d' y='12'>Part %d</text>\n",
                PANEL_WIDTH + 90 * part, PART_COLOURS[part], PANEL_WIDTH + 90 * part + 12, part);
    fprintf(svg, "<text x='%d' y='12'>Gap: the distance to the proven bound</text>\n", 2 * PANEL_WIDTH);
}

/* The panels come row by row. Returns false, with errno set, if the file cannot be written. */
static inline bool draw_figure(const char *path, const panel *panels, int rows, int columns) {
    static edge_list edges;
    double heaviest = 0;
    for (int k = 0; k < rows * columns; k++) {
        read_edges(panels[k].graph, &edges);
        for (size_t e = 0; e < edges.count; e++) heaviest = fmax(heaviest, edges.weight[e]);
    }
    FILE *svg = fopen(path, "w");
    if (!svg) return false;
    const int width = columns * PANEL_WIDTH, height = rows * PANEL_HEIGHT + LEGEND_HEIGHT;
    fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' font-family='sans-serif' "
                 "font-size='14'>\n<rect width='100%%' height='100%%' fill='#fff'/>\n", width, height, width, height);
    for (int k = 0; k < rows * columns; k++) {
        fprintf(svg, "<g transform='translate(%d %d)'>\n", k % columns * PANEL_WIDTH + 30, k / columns * PANEL_HEIGHT + 66);
        draw_panel(svg, &panels[k], heaviest);
        fputs("</g>\n", svg);
    }
    fprintf(svg, "<g transform='translate(30 %d)'>\n", rows * PANEL_HEIGHT + 20);
    draw_legend(svg, heaviest);
    fputs("</g>\n</svg>\n", svg);
    const bool written = !ferror(svg);
    return fclose(svg) == 0 && written;
}

#endif
