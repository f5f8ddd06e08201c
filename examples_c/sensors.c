// From raw readings to a graph that means something: gaps, the number of edges, groups, and the
// slowest patterns. The readings are simulated, so that each answer can be checked.
//
// Three rooms hold a chain of sensors each. A sensor follows the one before it closely, and the
// first of a room follows the last of the room before it faintly. A fifth of the readings are lost.
#include <lapfit.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SENSORS = 24, READINGS = 2000, ROOMS = 3, PATTERNS = 3 };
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

static void simulate(double readings[READINGS][SENSORS]) {
    for (size_t t = 0; t < READINGS; t++) {
        double level = 0;
        for (size_t v = 0; v < SENSORS; v++) {
            const double coupling = v > 0 && room_of(v) == room_of(v - 1) ? 0.7 : 0.25;
            level = coupling * level + uniform() - 0.5;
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

int main(void) {
    static double readings[READINGS][SENSORS];
    simulate(readings);
    lapfit_similarity *similarity;
    check(lapfit_similarity_from_incomplete_samples(SENSORS, READINGS, &readings[0][0], 1, SENSORS,
                                                    NULL, LAPFIT_KIND_COVARIANCE, 0, &similarity));
    lapfit_result *graph = choose_graph(similarity);
    print_groups(similarity);
    print_slowest_patterns(graph);
    lapfit_result_free(graph);
    lapfit_similarity_free(similarity);
    return 0;
}
