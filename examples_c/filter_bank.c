/* A two-channel, critically sampled, orthogonal filter bank on a learned bipartite graph.
 *
 * With D the diagonal of L, the spectrum of D^-1/2 L D^-1/2 lies in (0, 2), and on a bipartite graph it is
 * symmetric about 1. So for filters with low(f)^2 + low(2 - f)^2 = 2 and high(f) = low(2 - f), aliasing
 * cancels when one part keeps the low band and the other the high band. */
#include "jacobi.h"

/* Passes all below 2/3 and nothing above 4/3. */
static double low_pass(double frequency) {
    const double way = fmin(1, fmax(0, 1.5 * frequency - 1));
    return sqrt(2.0) * cos(acos(0.0) * way);
}

/* Row v is the filter of v's band, sampled at v. The matrix is orthogonal. */
static void design(const lapfit_result *graph, const size_t band[N], const double root[N], double analysis[N * N]) {
    static double normalised[N * N], basis[N * N];
    check(lapfit_result_laplacian(graph, N * N, normalised));
    for (size_t k = 0; k < N * N; k++) normalised[k] /= root[k / N] * root[k % N], analysis[k] = 0;
    diagonalise(normalised, basis);
    for (size_t m = 0; m < N; m++) {
        const double frequency = normalised[m * N + m], gain[2] = {low_pass(frequency), low_pass(2 - frequency)};
        for (size_t k = 0; k < N * N; k++) analysis[k] += gain[band[k / N]] * basis[m * N + k / N] * basis[m * N + k % N];
    }
}

int main(int argc, char **argv) {
    if (argc != 2) return fputs("usage: filter_bank image.pgm\n", stderr), 2;
    pgm_image image = read_image(argv[1], 2);
    lapfit_similarity *covariance = block_covariance(&image);
    lapfit_family *bipartite;
    lapfit_options *options;
    lapfit_result *graph;
    check(lapfit_family_new_bipartite(&bipartite));
    allow_neighbours(bipartite);
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));
    check(lapfit_learn(covariance, bipartite, options, &graph));

    static double analysis[N * N];
    size_t band[N], size[2] = {0, 0};
    double root[N], mean[N] = {0}, signal[N], energy[2] = {0, 0}, error = 0;
    check(lapfit_result_parts(graph, N, band));
    check(lapfit_result_diagonal(graph, N, root));
    for (size_t v = 0; v < N; v++) root[v] = sqrt(root[v]), size[band[v]]++;
    design(graph, band, root, analysis);

    const size_t blocks = block_count(&image);
    for (size_t b = 0; b < blocks; b++) {
        read_block(&image, b, signal);
        for (size_t v = 0; v < N; v++) mean[v] += signal[v] / (double)blocks;
    }
    for (size_t b = 0; b < blocks; b++) {
        double coefficient[N] = {0}, rebuilt[N] = {0};
        read_block(&image, b, signal);
        for (size_t k = 0; k < N * N; k++) coefficient[k / N] += analysis[k] * root[k % N] * (signal[k % N] - mean[k % N]);
        for (size_t k = 0; k < N * N; k++) rebuilt[k % N] += analysis[k] * coefficient[k / N];
        for (size_t v = 0; v < N; v++) {
            energy[band[v]] += coefficient[v] * coefficient[v];
            error = fmax(error, fabs(rebuilt[v] / root[v] + mean[v] - signal[v]) / (double)image.maxval);
        }
    }

    printf("A bipartite graph with %zu edges, on %zu blocks\n", lapfit_result_edge_count(graph), blocks);
    for (int k = 0; k < 2; k++)
        printf("%-4s band: %2zu coefficients, %6.2f %% of the energy\n", k ? "high" : "low", size[k],
               100 * energy[k] / fmax(energy[0] + energy[1], 1e-300));
    printf("Largest reconstruction error: %.1e of full scale\n", error);
    lapfit_result_free(graph);
    lapfit_options_free(options);
    lapfit_family_free(bipartite);
    lapfit_similarity_free(covariance);
    free(image.pixels);
    return error < 1e-10 ? EXIT_SUCCESS : EXIT_FAILURE;
}
