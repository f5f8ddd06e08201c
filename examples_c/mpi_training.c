/* Trains one graph for each class of blocks, across the ranks of an MPI job. Each rank accumulates its share
 * of the blocks. A class's states then go to one rank, which merges them and learns its graph. */
#include <math.h>
#include <mpi.h>

#include "blocks.h"

enum { CLASSES = 4, LINE = 128 };
static const char *const CLASS_NAMES[CLASSES] = {"vertical", "horizontal", "falling", "rising"};

/* The direction along which the block changes least. */
static int classify(const double block[N]) {
    double change[CLASSES] = {0};
    for (size_t x = 0; x + 1 < SIDE; x++)
        for (size_t y = 0; y + 1 < SIDE; y++) {
            const double *p = block + x * SIDE + y;
            change[0] += fabs(p[1] - p[0]);
            change[1] += fabs(p[SIDE] - p[0]);
            change[2] += fabs(p[SIDE + 1] - p[0]) / sqrt(2.0);
            change[3] += fabs(p[SIDE] - p[1]) / sqrt(2.0);
        }
    int least = 0;
    for (int c = 1; c < CLASSES; c++) least = change[c] < change[least] ? c : least;
    return least;
}

/* Merges every rank's accumulator into that of `owner`. */
static void merge_at(int owner, int rank, int ranks, lapfit_accumulator *sums) {
    static double state[4 + 2 * N + N * (N + 1) / 2];
    const size_t size = lapfit_accumulator_state_size(sums);
    if (rank != owner) {
        check(lapfit_accumulator_export(sums, sizeof state / sizeof *state, state));
        MPI_Send(state, (int)size, MPI_DOUBLE, owner, 0, MPI_COMM_WORLD);
        return;
    }
    for (int sender = 0; sender < ranks; sender++) {
        if (sender == owner) continue;
        lapfit_accumulator *theirs;
        MPI_Recv(state, (int)size, MPI_DOUBLE, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        check(lapfit_accumulator_import(size, state, &theirs));
        check(lapfit_accumulator_merge(sums, theirs));
        lapfit_accumulator_free(theirs);
    }
}

static void train(int c, const lapfit_accumulator *sums, char line[LINE]) {
    const unsigned long long blocks = lapfit_accumulator_sample_count(sums);
    const int used = snprintf(line, LINE, "%-10s %6llu blocks", CLASS_NAMES[c], blocks);
    if (blocks < 2) return;
    lapfit_similarity *covariance;
    lapfit_family *grid;
    lapfit_options *options;
    lapfit_result *graph;
    check(lapfit_accumulator_similarity(sums, LAPFIT_KIND_COVARIANCE, 0, &covariance));
    check(lapfit_family_new(&grid));
    allow_neighbours(grid);
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));
    check(lapfit_learn(covariance, grid, options, &graph));
    snprintf(line + used, (size_t)(LINE - used), ", %3zu edges, objective %.6f", lapfit_result_edge_count(graph),
             lapfit_result_objective(graph));
    lapfit_result_free(graph);
    lapfit_options_free(options);
    lapfit_family_free(grid);
    lapfit_similarity_free(covariance);
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (argc != 2) {
        if (rank == 0) fputs("usage: mpiexec -n RANKS mpi_training image.pgm\n", stderr);
        return MPI_Finalize(), 2;
    }
    pgm_image image = read_image(argv[1], 2);
    lapfit_accumulator *sums[CLASSES];
    for (int c = 0; c < CLASSES; c++) check(lapfit_accumulator_new(N, &sums[c]));
    for (size_t b = (size_t)rank; b < block_count(&image); b += (size_t)ranks) {
        double block[N];
        read_block(&image, b, block);
        check(lapfit_accumulator_add(sums[classify(block)], 1, block, LAPFIT_TYPE_DOUBLE, 1, N));
    }
    free(image.pixels);

    char lines[CLASSES][LINE] = {""};
    for (int c = 0; c < CLASSES; c++) merge_at(c % ranks, rank, ranks, sums[c]);
    for (int c = rank; c < CLASSES; c += ranks) train(c, sums[c], lines[c]);
    for (int c = 0; c < CLASSES; c++) {
        MPI_Bcast(lines[c], LINE, MPI_CHAR, c % ranks, MPI_COMM_WORLD);
        if (rank == 0) puts(lines[c]);
        lapfit_accumulator_free(sums[c]);
    }
    return MPI_Finalize();
}
