/* Learns a tree, a bipartite graph and a sparse graph from the 8 x 8 blocks of an image, by the paper's
 * method and by the refined one, and draws them. */
#define _POSIX_C_SOURCE 199309L
#include <time.h>

#include "figure.h"

enum { FAMILIES = 3, METHODS = 2 };

static double milliseconds(void) {
#ifdef CLOCK_MONOTONIC
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
#else
    return 1e3 * (double)clock() / CLOCKS_PER_SEC;
#endif
}

int main(int argc, char **argv) {
    char *rest = "";
    const double ridge = argc > 3 ? strtod(argv[3], &rest) : 0;
    if (argc < 2 || argc > 4 || *rest || argv[1][0] == '-') {
        fprintf(stderr, "usage: texture image.pgm [figure.svg [ridge]]\n");
        return 2;
    }
    const char *figure = argc > 2 ? argv[2] : "texture.svg";
    pgm_image image = read_image(argv[1], 2);
    lapfit_similarity *covariance = block_covariance(&image);
    printf("%s: %zu x %zu pixels, %zu blocks of 8 x 8\n\n", argv[1], image.width, image.height, block_count(&image));
    free(image.pixels);

    const char *family_names[FAMILIES] = {"tree", "bipartite", "112 edges"}, *method_names[METHODS] = {"paper", "refined"};
    const int32_t methods[METHODS] = {LAPFIT_METHOD_NORMALIZED, LAPFIT_METHOD_REFINED};
    lapfit_family *families[FAMILIES];
    lapfit_options *options;
    check(lapfit_family_new_tree(&families[0]));
    check(lapfit_family_new_bipartite(&families[1]));
    allow_neighbours(families[1]);
    check(lapfit_family_new_sparse_connected(112, &families[2]));
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ridge));

    lapfit_result *graphs[METHODS * FAMILIES] = {NULL};
    panel panels[METHODS * FAMILIES];
    lapfit_status status = LAPFIT_OK;
    printf("%-10s %-8s %6s %12s %12s %9s\n", "family", "method", "edges", "objective", "lower bound", "time, ms");
    for (int f = 0; f < FAMILIES; f++) {
        for (int m = 0; m < METHODS && status == LAPFIT_OK; m++) {
            const int k = m * FAMILIES + f;
            check(lapfit_options_set_method(options, methods[m]));
            const double start = milliseconds();
            status = lapfit_learn(covariance, families[f], options, &graphs[k]);
            const double elapsed = milliseconds() - start;
            if (status != LAPFIT_OK) break;
            printf("%-10s %-8s %6zu %12.4f %12.4f %9.2f%s", family_names[f], method_names[m],
                   lapfit_result_edge_count(graphs[k]), lapfit_result_objective(graphs[k]),
                   lapfit_result_lower_bound(graphs[k]), elapsed, lapfit_result_is_optimal(graphs[k]) ? "  proven optimal" : "");
            const int32_t stop = lapfit_result_stop(graphs[k]);
            printf(stop == LAPFIT_STOP_CONVERGED ? "\n" : "  (%s)\n", lapfit_stop_name(stop));
            panels[k] = (panel){.graph = graphs[k], .has_parts = f == 1};
            snprintf(panels[k].title, sizeof panels[k].title, "%s: %s", family_names[f], method_names[m]);
        }
    }

    const bool drawn = status == LAPFIT_OK && draw_figure(figure, panels, METHODS, FAMILIES);
    if (drawn) printf("\nDrew %s\n", figure);
    else if (status == LAPFIT_OK) fprintf(stderr, "%s: cannot write it: %s\n", figure, strerror(errno));
    else fprintf(stderr, "%s: %s\n", argv[1], lapfit_last_error());
    if (status == LAPFIT_ERROR_UNBOUNDED) fprintf(stderr, "Give a ridge, such as 0.1, after the image and the figure.\n");

    for (int k = 0; k < METHODS * FAMILIES; k++) lapfit_result_free(graphs[k]);
    for (int f = 0; f < FAMILIES; f++) lapfit_family_free(families[f]);
    lapfit_options_free(options);
    lapfit_similarity_free(covariance);
    return drawn ? EXIT_SUCCESS : EXIT_FAILURE;
}
