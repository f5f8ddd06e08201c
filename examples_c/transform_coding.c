/* Learns transforms on the top half of an image's blocks, and compares their coding gains on the other. */
#include "jacobi.h"

static lapfit_similarity *covariance_of(const pgm_image *image, size_t first, size_t count) {
    double *signals = malloc(count * N * sizeof *signals);
    lapfit_similarity *covariance;
    if (!signals) fputs("out of memory; use a smaller image\n", stderr), exit(EXIT_FAILURE);
    for (size_t b = 0; b < count; b++) read_block(image, first + b, signals + b * N);
    check(lapfit_similarity_from_samples(N, count, signals, 1, N, LAPFIT_KIND_COVARIANCE, 0, &covariance));
    free(signals);
    return covariance;
}

/* In decibels: the arithmetic over the geometric mean of the coefficients' variances. */
static double coding_gain(const double basis[N * N], const double covariance[N * N]) {
    double sum = 0, log_sum = 0;
    for (const double *u = basis; u < basis + N * N; u += N) {
        double variance = ROUNDING_NOISE;
        for (size_t k = 0; k < N * N; k++) variance += u[k / N] * covariance[k] * u[k % N];
        sum += variance;
        log_sum += log10(variance);
    }
    return 10 * (log10(sum / N) - log_sum / N);
}

static double cosine_wave(size_t frequency, size_t x) {
    return sqrt((frequency ? 2.0 : 1.0) / SIDE) * cos(acos(-1.0) * ((double)x + 0.5) * (double)frequency / SIDE);
}

int main(int argc, char **argv) {
    if (argc != 2) return fputs("usage: transform_coding image.pgm\n", stderr), 2;
    pgm_image image = read_image(argv[1], 4);
    const size_t half = block_count(&image) / 2, others = block_count(&image) - half;
    lapfit_similarity *training = covariance_of(&image, 0, half), *held_out = covariance_of(&image, half, others);
    free(image.pixels);

    enum { DCT, KLT, GRAPH, TRANSFORMS = GRAPH + 3 };
    const char *names[TRANSFORMS] = {"DCT", "KLT", "any graph", "80 edges", "bipartite"};
    static double bases[TRANSFORMS][N * N], covariance[N * N];
    for (size_t k = 0; k < N * N; k++)
        bases[DCT][k] = cosine_wave(k / N / SIDE, k % N / SIDE) * cosine_wave(k / N % SIDE, k % SIDE);
    check(lapfit_similarity_to_dense(training, N * N, covariance));
    diagonalise(covariance, bases[KLT]);

    lapfit_family *families[TRANSFORMS] = {NULL};
    lapfit_options *options;
    check(lapfit_family_new(&families[GRAPH + 1]));
    check(lapfit_family_set_max_edges(families[GRAPH + 1], 80));
    check(lapfit_family_new_bipartite(&families[GRAPH + 2]));
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));
    for (int t = GRAPH; t < TRANSFORMS; t++) {
        lapfit_result *graph;
        double frequencies[N];
        check(lapfit_learn(training, families[t], options, &graph));
        check(lapfit_result_fourier(graph, N, frequencies, N * N, bases[t]));
        lapfit_result_free(graph);
        lapfit_family_free(families[t]);
    }

    check(lapfit_similarity_to_dense(held_out, N * N, covariance));
    printf("Coding gain on %zu blocks, after learning on %zu others\n", others, half);
    double gains[TRANSFORMS];
    int best = 0;
    for (int t = 0; t < TRANSFORMS; t++) {
        gains[t] = coding_gain(bases[t], covariance);
        best = gains[t] > gains[best] ? t : best;
        printf("%-10s %7.3f dB\n", names[t], gains[t]);
    }
    printf("Best: %s\n", names[best]);
    lapfit_options_free(options);
    lapfit_similarity_free(training);
    lapfit_similarity_free(held_out);
    return EXIT_SUCCESS;
}
