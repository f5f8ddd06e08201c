/* Learns transforms on the top half of an image's blocks, and compares their coding gains on the
 * other. */
#include "jacobi.h"

enum { DCT, KLT, ANY_GRAPH, SPARSE_GRAPH, BIPARTITE_GRAPH, TRANSFORMS };
static const char *const NAMES[TRANSFORMS] = {"DCT", "KLT", "any graph", "80 edges", "bipartite"};

static lapfit_similarity *covariance_of(const pgm_image *image, size_t first, size_t end) {
    lapfit_accumulator *sums;
    check(lapfit_accumulator_new(N, &sums));
    for (size_t b = first; b < end; b++) {
        double block[N];
        read_block(image, b, block);
        check(lapfit_accumulator_add(sums, 1, block, LAPFIT_TYPE_DOUBLE, 1, N));
    }
    lapfit_similarity *covariance;
    check(lapfit_accumulator_similarity(sums, LAPFIT_KIND_COVARIANCE, 0, &covariance));
    lapfit_accumulator_free(sums);
    return covariance;
}

/* In decibels: the arithmetic over the geometric mean of the coefficients' variances. */
static double coding_gain(double basis[N][N], double covariance[N][N]) {
    double sum = 0;
    double log_sum = 0;
    for (size_t k = 0; k < N; k++) {
        double variance = ROUNDING_NOISE;
        for (size_t v = 0; v < N; v++) {
            for (size_t u = 0; u < N; u++) {
                variance += basis[k][v] * covariance[v][u] * basis[k][u];
            }
        }
        sum += variance;
        log_sum += log10(variance);
    }
    return 10 * (log10(sum / N) - log_sum / N);
}

static double cosine_wave(int frequency, int x) {
    const double amplitude = sqrt((frequency == 0 ? 1.0 : 2.0) / SIDE);
    return amplitude * cos(acos(-1.0) * (x + 0.5) * frequency / SIDE);
}

static void write_dct(double basis[N][N]) {
    for (size_t k = 0; k < N; k++) {
        for (size_t v = 0; v < N; v++) {
            basis[k][v] =
                cosine_wave(column_of(k), column_of(v)) * cosine_wave(row_of(k), row_of(v));
        }
    }
}

static void write_graph_basis(const lapfit_similarity *training, int kind, double basis[N][N]) {
    lapfit_family *family;
    check(lapfit_family_new(&family));
    if (kind == SPARSE_GRAPH) {
        check(lapfit_family_set_max_edges(family, 80));
    } else if (kind == BIPARTITE_GRAPH) {
        check(lapfit_family_set_max_parts(family, 2));
    }
    lapfit_options *options;
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));

    lapfit_result *graph;
    double frequencies[N];
    check(lapfit_learn(training, family, options, &graph));
    check(lapfit_result_fourier(graph, N, frequencies, N * N, &basis[0][0]));

    lapfit_result_free(graph);
    lapfit_options_free(options);
    lapfit_family_free(family);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: transform_coding image.pgm\n", stderr);
        return 2;
    }
    pgm_image image = read_image(argv[1], 4);
    const size_t blocks = block_count(&image);
    lapfit_similarity *training = covariance_of(&image, 0, blocks / 2);
    lapfit_similarity *held_out = covariance_of(&image, blocks / 2, blocks);
    free(image.pixels);

    static double bases[TRANSFORMS][N][N];
    static double covariance[N][N];
    write_dct(bases[DCT]);
    check(lapfit_similarity_to_dense(training, N * N, &covariance[0][0]));
    diagonalise(covariance, bases[KLT]);
    for (int kind = ANY_GRAPH; kind < TRANSFORMS; kind++) {
        write_graph_basis(training, kind, bases[kind]);
    }

    check(lapfit_similarity_to_dense(held_out, N * N, &covariance[0][0]));
    printf("Coding gain on %zu blocks, after learning on %zu others\n", blocks - blocks / 2,
           blocks / 2);
    double gains[TRANSFORMS];
    int best = DCT;
    for (int kind = 0; kind < TRANSFORMS; kind++) {
        gains[kind] = coding_gain(bases[kind], covariance);
        printf("%-10s %7.3f dB\n", NAMES[kind], gains[kind]);
        if (gains[kind] > gains[best]) {
            best = kind;
        }
    }
    printf("Best: %s\n", NAMES[best]);

    lapfit_similarity_free(training);
    lapfit_similarity_free(held_out);
    return EXIT_SUCCESS;
}
