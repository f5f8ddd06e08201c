/* A two-channel, critically sampled, orthogonal filter bank on a learned bipartite graph.
 *
 * With D the diagonal of L, the spectrum of D^-1/2 L D^-1/2 lies in (0, 2), and on a bipartite
 * graph it is symmetric about 1. So for filters with low(f)^2 + low(2 - f)^2 = 2 and high(f) =
 * low(2 - f), aliasing cancels when one part keeps the low band and the other the high band. */
#include "jacobi.h"

enum { LOW, HIGH, BANDS };

typedef struct {
    size_t band[N];        /* of each vertex */
    double root_degree[N]; /* the diagonal of D^1/2 */
    double analysis[N][N]; /* orthogonal; row v is the filter of v's band, sampled at v */
} filter_bank;

/* Passes all below 2/3 and nothing above 4/3. */
static double low_pass(double frequency) {
    const double quarter_turn = acos(0.0);
    const double way = fmin(1, fmax(0, 1.5 * frequency - 1));
    return sqrt(2.0) * cos(quarter_turn * way);
}

static lapfit_result *learn_bipartite_graph(const pgm_image *image) {
    lapfit_family *bipartite;
    check(lapfit_family_new_bipartite(&bipartite));
    allow_neighbours(bipartite);

    lapfit_options *options;
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));

    lapfit_similarity *covariance = block_covariance(image);
    lapfit_result *graph;
    check(lapfit_learn(covariance, bipartite, options, &graph));

    lapfit_similarity_free(covariance);
    lapfit_options_free(options);
    lapfit_family_free(bipartite);
    return graph;
}

static void design(const lapfit_result *graph, filter_bank *bank) {
    static double normalised[N][N];
    static double basis[N][N];
    check(lapfit_result_parts(graph, N, bank->band));
    check(lapfit_result_laplacian(graph, N * N, &normalised[0][0]));
    for (size_t v = 0; v < N; v++) {
        bank->root_degree[v] = sqrt(normalised[v][v]);
    }
    for (size_t v = 0; v < N; v++) {
        for (size_t u = 0; u < N; u++) {
            normalised[v][u] /= bank->root_degree[v] * bank->root_degree[u];
        }
    }
    diagonalise(normalised, basis);

    memset(bank->analysis, 0, sizeof bank->analysis);
    for (size_t m = 0; m < N; m++) {
        const double frequency = normalised[m][m];
        const double gain[BANDS] = {low_pass(frequency), low_pass(2 - frequency)};
        for (size_t v = 0; v < N; v++) {
            for (size_t u = 0; u < N; u++) {
                bank->analysis[v][u] += gain[bank->band[v]] * basis[m][v] * basis[m][u];
            }
        }
    }
}

static void analyse(const filter_bank *bank, const double signal[N], double coefficients[N]) {
    for (size_t v = 0; v < N; v++) {
        coefficients[v] = 0;
        for (size_t u = 0; u < N; u++) {
            coefficients[v] += bank->analysis[v][u] * bank->root_degree[u] * signal[u];
        }
    }
}

static void synthesise(const filter_bank *bank, const double coefficients[N], double signal[N]) {
    for (size_t u = 0; u < N; u++) {
        signal[u] = 0;
        for (size_t v = 0; v < N; v++) {
            signal[u] += bank->analysis[v][u] * coefficients[v] / bank->root_degree[u];
        }
    }
}

static void mean_block(const pgm_image *image, double mean[N]) {
    const size_t blocks = block_count(image);
    memset(mean, 0, N * sizeof *mean);
    for (size_t b = 0; b < blocks; b++) {
        double signal[N];
        read_block(image, b, signal);
        for (size_t v = 0; v < N; v++) {
            mean[v] += signal[v] / (double)blocks;
        }
    }
}

/* Passes every block, less the mean, through the bank and back. Returns the largest error. */
static double filter_blocks(const filter_bank *bank, const pgm_image *image, double energy[BANDS]) {
    double mean[N];
    mean_block(image, mean);
    double error = 0;
    for (size_t b = 0; b < block_count(image); b++) {
        double signal[N];
        double coefficients[N];
        double rebuilt[N];
        read_block(image, b, signal);
        for (size_t v = 0; v < N; v++) {
            signal[v] -= mean[v];
        }
        analyse(bank, signal, coefficients);
        synthesise(bank, coefficients, rebuilt);
        for (size_t v = 0; v < N; v++) {
            energy[bank->band[v]] += coefficients[v] * coefficients[v];
            error = fmax(error, fabs(rebuilt[v] - signal[v]));
        }
    }
    return error;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: filter_bank image.pgm\n", stderr);
        return 2;
    }
    pgm_image image = read_image(argv[1], 2);
    lapfit_result *graph = learn_bipartite_graph(&image);
    printf("A bipartite graph with %zu edges, on %zu blocks\n", lapfit_result_edge_count(graph),
           block_count(&image));

    static filter_bank bank;
    design(graph, &bank);
    double energy[BANDS] = {0, 0};
    const double error = filter_blocks(&bank, &image, energy) / (double)image.maxval;

    size_t sizes[BANDS] = {0, 0};
    for (size_t v = 0; v < N; v++) {
        sizes[bank.band[v]]++;
    }
    const double total_energy = energy[LOW] + energy[HIGH];
    for (int band = LOW; band < BANDS; band++) {
        const double share = total_energy > 0 ? energy[band] / total_energy : 0;
        printf("%-4s band: %2zu coefficients, %6.2f %% of the energy\n",
               band == LOW ? "low" : "high", sizes[band], 100 * share);
    }
    printf("Largest reconstruction error: %.1e of full scale\n", error);

    lapfit_result_free(graph);
    free(image.pixels);
    return error < 1e-10 ? EXIT_SUCCESS : EXIT_FAILURE;
}
