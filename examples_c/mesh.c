// Makes a triangle mesh bipartite, as a two-channel filter bank needs, and draws the result.
// Usage: mesh [PICTURE.svg]
//
// The mesh is a sheet whose triangles shrink towards one corner, with a weight of 1 / d^2 on each
// edge. Every triangle must lose an edge. The library chooses which, and gives the others the
// weights that keep the mesh's Gaussian model as nearly as they can.
#include "files.h"
#include "svg.h"

#include <lapfit.h>
#include <math.h>
#include <stdio.h>

enum { SIDE = 20, VERTICES = SIDE * SIDE, EDGES = (SIDE - 1) * (3 * SIDE - 1), PIXELS = 720 };

typedef struct {
    double x;
    double y;
} point;

typedef struct {
    size_t count;
    size_t i[EDGES];
    size_t j[EDGES];
    double weight[EDGES];
} edge_list;

static void check(lapfit_status status) {
    check_at("mesh", status);
}

// Within the unit square.
static point place_of(size_t vertex) {
    const size_t row = vertex / SIDE;
    const size_t column = vertex % SIDE;
    const double across = ((double)column + 0.5 * (double)(row % 2) + 0.5) / (SIDE + 0.5);
    const double down = ((double)row + 0.5) / SIDE;
    const point place = {across * (1 + across) / 2, down * (1 + down) / 2};
    return place;
}

static void join(edge_list *edges, size_t i, size_t j) {
    const point a = place_of(i);
    const point b = place_of(j);
    edges->i[edges->count] = i;
    edges->j[edges->count] = j;
    edges->weight[edges->count] = pow(hypot(a.x - b.x, a.y - b.y), -2);
    edges->count++;
}

static void triangulate(edge_list *edges) {
    for (size_t row = 0; row < SIDE; row++) {
        for (size_t column = 0; column < SIDE; column++) {
            const size_t vertex = row * SIDE + column;
            const bool has_right = column + 1 < SIDE;
            const bool has_below = row + 1 < SIDE;
            if (has_right) {
                join(edges, vertex, vertex + 1);
            }
            if (has_below) {
                join(edges, vertex, vertex + SIDE);
            }
            // Odd rows lie half a step to the right, which decides the diagonal.
            if (has_right && has_below && row % 2 == 1) {
                join(edges, vertex, vertex + SIDE + 1);
            } else if (has_right && has_below) {
                join(edges, vertex + 1, vertex + SIDE);
            }
        }
    }
}

static lapfit_result *nearest_bipartite(const lapfit_graph *mesh, int32_t method,
                                        const char *name) {
    lapfit_family *family;
    lapfit_options *options;
    lapfit_result *member;
    check(lapfit_family_new_bipartite(&family));
    check(lapfit_options_new(&options));
    check(lapfit_options_set_method(options, method));
    check(lapfit_approximate(mesh, family, options, &member));
    lapfit_options_free(options);
    lapfit_family_free(family);

    double divergence;
    check(lapfit_result_divergence(member, &divergence, NULL));
    printf("%-8s %5zu edges, divergence %.2f\n", name, lapfit_result_edge_count(member),
           divergence);
    return member;
}

static void draw_edges(FILE *svg, const edge_list *edges, const char *style) {
    for (size_t k = 0; k < edges->count; k++) {
        const point a = place_of(edges->i[k]);
        const point b = place_of(edges->j[k]);
        fprintf(svg, "<path d='M%.0f %.0fL%.0f %.0f' %s/>\n", PIXELS * a.x, PIXELS * a.y,
                PIXELS * b.x, PIXELS * b.y, style);
    }
}

static void draw(const char *path, const edge_list *mesh, const lapfit_result *member) {
    static edge_list kept;
    size_t parts[VERTICES];
    kept.count = lapfit_result_edge_count(member);
    check(lapfit_result_edges(member, EDGES, kept.i, kept.j, kept.weight));
    check(lapfit_result_parts(member, VERTICES, parts));

    FILE *svg = svg_open(path, PIXELS, PIXELS);
    if (!svg) {
        fail(path, strerror(errno));
    }
    draw_edges(svg, mesh, "stroke='#bbb' stroke-dasharray='2'");
    draw_edges(svg, &kept, "stroke='#246' stroke-width='2'");
    for (size_t v = 0; v < VERTICES; v++) {
        const point place = place_of(v);
        const char *colour = parts[v] == 0 ? "#fff" : "#d52";
        svg_vertex(svg, (int)lround(PIXELS * place.x), (int)lround(PIXELS * place.y), colour);
    }
    if (!svg_close(svg)) {
        fail(path, strerror(errno));
    }
}

int main(int argc, char **argv) {
    static edge_list edges;
    triangulate(&edges);
    lapfit_graph *mesh;
    check(lapfit_graph_from_edges(VERTICES, edges.count, edges.i, edges.j, edges.weight, NULL,
                                  &mesh));
    printf("%-8s %5zu edges\n", "mesh", lapfit_graph_edge_count(mesh));

    lapfit_result_free(nearest_bipartite(mesh, LAPFIT_METHOD_NORMALIZED, "paper"));
    lapfit_result *member = nearest_bipartite(mesh, LAPFIT_METHOD_REFINED, "refined");
    draw(argc > 1 ? argv[1] : "mesh.svg", &edges, member);
    lapfit_result_free(member);
    lapfit_graph_free(mesh);
    return 0;
}
