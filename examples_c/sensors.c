// From raw readings to a graph that means something: gaps, the number of edges, groups, and the
// slowest patterns. The graph then fills a gap, chooses the sensors to keep, and is saved to
// sensors.lapfit and loaded again. The readings are simulated, so that each answer can be checked.
//
// Three rooms hold a chain of sensors each. A sensor follows the one before it closely, and the
// first of a room follows the last of the room before it faintly. A fifth of the readings are lost.
#include "files.h"

#include <lapfit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SENSORS = 24, READINGS = 2000, ROOMS = 3, PATTERNS = 3, KEPT = 3 };
static const double lost_share = 0.2;

static size_t room_of(size_t sensor) {
    return sensor < 5 ? 0 : sensor < 13 ? 1 : 2;
}

static void check(lapfit_status status) {
    if (status == LAPFIT_OK)
        return;
    fprintf(stderr, "%s\n", lapfit_last_error());
    exit(1);
}

// In [0, 1), by Knuth's generator, which gives the same numbers on every platform.
static double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return ldexp((double)(state >> 11), -53);
}

static void simulate(double truth[READINGS][SENSORS], double readings[READINGS][SENSORS]) {
    for (size_t t = 0; t < READINGS; t++) {
        double level = 0;
        for (size_t v = 0; v < SENSORS; v++) {
            const double coupling = v > 0 && room_of(v) == room_of(v - 1) ? 0.7 : 0.25;
            level = coupling * level + uniform() - 0.5;
            truth[t][v] = level;
            readings[t][v] = uniform() < lost_share ? NAN : level;
        }
    }
}

// Lets the data choose the number of edges, and prints the curve behind the choice.
static lapfit_result *choose_graph(const lapfit_similarity *similarity) {
    // A pair is measured on the readings that hold both its sensors.
    const double shared_readings = READINGS * (1 - lost_share) * (1 - lost_share);
    lapfit_result *graph;
    check(lapfit_learn_select(similarity, NULL, NULL, shared_readings, 0.5, &graph));

    enum { MOST_POINTS = SENSORS * (SENSORS - 1) / 2 + 1 };
    size_t edges[MOST_POINTS];
    double objective[MOST_POINTS], criterion[MOST_POINTS];
    check(lapfit_result_curve(graph, MOST_POINTS, edges, objective, criterion));
    printf("edges  criterion\n");
    for (size_t k = 0; k < lapfit_result_curve_count(graph); k++)
        printf("%5zu %10.1f%s\n", edges[k], criterion[k],
               edges[k] == lapfit_result_edge_count(graph) ? "  chosen" : "");
    return graph;
}

static void print_groups(const lapfit_similarity *similarity) {
    lapfit_family *family;
    check(lapfit_family_new(&family));
    check(lapfit_family_set_components(family, ROOMS));
    check(lapfit_family_set_min_component_size(family, 4));
    lapfit_result *graph;
    check(lapfit_learn(similarity, family, NULL, &graph));

    size_t groups[SENSORS];
    check(lapfit_result_components(graph, SENSORS, groups));
    printf("groups   ");
    for (size_t v = 0; v < SENSORS; v++)
        printf("%zu", groups[v]);
    printf("\n");
    lapfit_result_free(graph);
    lapfit_family_free(family);
}

// The lowest frequencies' vectors are the patterns that vary the most from reading to reading.
static void print_slowest_patterns(const lapfit_result *graph) {
    double frequencies[PATTERNS], patterns[PATTERNS * SENSORS];
    check(lapfit_result_fourier_lowest(graph, PATTERNS, PATTERNS, frequencies, PATTERNS * SENSORS,
                                       patterns));
    for (size_t k = 0; k < PATTERNS; k++) {
        printf("pattern  ");
        for (size_t v = 0; v < SENSORS; v++) {
            const double entry = patterns[k * SENSORS + v];
            putchar(fabs(entry) < 0.1 ? '.' : entry > 0 ? '+' : '-');
        }
        printf("  frequency %.2f\n", frequencies[k]);
    }
}

static void save(const lapfit_result *graph, const char *path) {
    // With no buffer, the call only tells the size.
    size_t size;
    check(lapfit_result_save(graph, 0, NULL, &size));
    void *bytes = resized(NULL, size, path);
    check(lapfit_result_save(graph, size, bytes, NULL));
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) {
        fail(path, strerror(errno));
    }
    free(bytes);
}

// A later run would start here. It needs only the weights, so it loads the result as a graph.
static lapfit_graph *load(const char *path) {
    const file_bytes bytes = read_file(path);
    lapfit_graph *graph;
    check_at(path, lapfit_graph_load(bytes.size, bytes.data, &graph));
    free(bytes.data);
    printf("loaded   %zu edges from %zu bytes\n", lapfit_graph_edge_count(graph), bytes.size);
    return graph;
}

// These readings have a mean of 0. Real ones need each sensor's mean taken off, and put back after.
static void fill_gaps(const lapfit_graph *graph, double truth[READINGS][SENSORS],
                      double readings[READINGS][SENSORS]) {
    static double filled[READINGS][SENSORS];
    static double variances[READINGS][SENSORS];
    check(lapfit_interpolate(graph, READINGS, &readings[0][0], NULL, READINGS * SENSORS,
                             &filled[0][0], &variances[0][0]));
    double gaps = 0;
    double squared_errors = 0;
    double expected = 0;
    double squared_levels = 0;
    for (size_t t = 0; t < READINGS; t++) {
        for (size_t v = 0; v < SENSORS; v++) {
            if (isnan(readings[t][v])) {
                gaps += 1;
                squared_errors += pow(filled[t][v] - truth[t][v], 2);
                expected += variances[t][v];
                squared_levels += pow(truth[t][v], 2);
            }
        }
    }
    printf("gaps     error %.3f, expected %.3f, by the mean alone %.3f\n",
           sqrt(squared_errors / gaps), sqrt(expected / gaps), sqrt(squared_levels / gaps));
}

static void print_sensors_to_keep(const lapfit_graph *graph) {
    size_t kept[KEPT];
    check(lapfit_choose_sensors(graph, KEPT, NULL, KEPT, kept));
    for (size_t k = 0; k < KEPT; k++) {
        printf("keep     sensor %zu, in room %zu\n", kept[k], room_of(kept[k]));
    }
}

int main(void) {
    static double truth[READINGS][SENSORS];
    static double readings[READINGS][SENSORS];
    simulate(truth, readings);
    lapfit_similarity *similarity;
    check(lapfit_similarity_from_incomplete_samples(SENSORS, READINGS, &readings[0][0], 1, SENSORS,
                                                    NULL, LAPFIT_KIND_COVARIANCE, 0, &similarity));
    lapfit_result *graph = choose_graph(similarity);
    print_groups(similarity);
    print_slowest_patterns(graph);
    save(graph, "sensors.lapfit");
    lapfit_result_free(graph);
    lapfit_similarity_free(similarity);

    lapfit_graph *loaded = load("sensors.lapfit");
    fill_gaps(loaded, truth, readings);
    print_sensors_to_keep(loaded);
    lapfit_graph_free(loaded);
    return 0;
}
