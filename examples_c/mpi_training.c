/* Trains one graph for each class of blocks, across the ranks of an MPI job. Each rank accumulates
 * its share of the blocks. A class's states then go to one rank, which merges them and learns its
 * graph. */
#include <math.h>
#include <mpi.h>

#include "blocks.h"

enum { VERTICAL, HORIZONTAL, FALLING, RISING, CLASSES };
static const char *const CLASS_NAMES[CLASSES] = {"vertical", "horizontal", "falling", "rising"};

enum { LINE_SIZE = 128 };

/* The direction along which the block changes least. */
static int classify(const double block[N]) {
    double change[CLASSES] = {0};
    for (size_t x = 0; x + 1 < SIDE; x++) {
        for (size_t y = 0; y + 1 < SIDE; y++) {
            const double here = block[vertex_at(x, y)];
            const double below = block[vertex_at(x, y + 1)];
            const double right = block[vertex_at(x + 1, y)];
            const double below_right = block[vertex_at(x + 1, y + 1)];
            change[VERTICAL] += fabs(below - here);
            change[HORIZONTAL] += fabs(right - here);
            change[FALLING] += fabs(below_right - here) / sqrt(2.0);
            change[RISING] += fabs(right - below) / sqrt(2.0);
        }
    }
    int least = VERTICAL;
    for (int c = 0; c < CLASSES; c++) {
        if (change[c] < change[least]) {
            least = c;
        }
    }
    return least;
}

/* Adds this rank's share of the blocks to the sums of their classes. */
static void accumulate(const char *path, int rank, int ranks, lapfit_accumulator *sums[CLASSES]) {
    pgm_image image = read_image(path, 2);
    for (size_t b = (size_t)rank; b < block_count(&image); b += (size_t)ranks) {
        double block[N];
        read_block(&image, b, block);
        check(lapfit_accumulator_add(sums[classify(block)], 1, block, LAPFIT_TYPE_DOUBLE, 1, N));
    }
    free(image.pixels);
}

/* Merges every rank's accumulator into that of `owner`. */
static void merge_at(int owner, int rank, int ranks, lapfit_accumulator *sums) {
    const size_t size = lapfit_accumulator_state_size(sums);
    double *state = malloc(size * sizeof *state);
    if (!state) {
        fputs("out of memory\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    if (rank != owner) {
        check(lapfit_accumulator_export(sums, size, state));
        MPI_Send(state, (int)size, MPI_DOUBLE, owner, 0, MPI_COMM_WORLD);
    } else {
        for (int sender = 0; sender < ranks; sender++) {
            if (sender == owner) {
                continue;
            }
            MPI_Recv(state, (int)size, MPI_DOUBLE, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            lapfit_accumulator *theirs;
            check(lapfit_accumulator_import(size, state, &theirs));
            check(lapfit_accumulator_merge(sums, theirs));
            lapfit_accumulator_free(theirs);
        }
    }
    free(state);
}

/* Learns the graph of a class, and describes it in `line`. */
static void train(const char *name, const lapfit_accumulator *sums, char line[LINE_SIZE]) {
    const unsigned long long blocks = lapfit_accumulator_sample_count(sums);
    if (blocks < 2) {
        snprintf(line, LINE_SIZE, "%-10s %6llu blocks", name, blocks);
        return;
    }
    lapfit_similarity *covariance;
    check(lapfit_accumulator_similarity(sums, LAPFIT_KIND_COVARIANCE, 0, &covariance));

    lapfit_family *grid;
    check(lapfit_family_new(&grid));
    allow_neighbours(grid);

    lapfit_options *options;
    check(lapfit_options_new(&options));
    check(lapfit_options_set_ridge(options, ROUNDING_NOISE));

    lapfit_result *graph;
    check(lapfit_learn(covariance, grid, options, &graph));
    snprintf(line, LINE_SIZE, "%-10s %6llu blocks, %3zu edges, objective %.6f", name, blocks,
             lapfit_result_edge_count(graph), lapfit_result_objective(graph));

    lapfit_result_free(graph);
    lapfit_options_free(options);
    lapfit_family_free(grid);
    lapfit_similarity_free(covariance);
}

int main(int argc, char **argv) {
    int rank;
    int ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (argc != 2) {
        if (rank == 0) {
            fputs("usage: mpiexec -n RANKS mpi_training image.pgm\n", stderr);
        }
        MPI_Finalize();
        return 2;
    }

    lapfit_accumulator *sums[CLASSES];
    for (int c = 0; c < CLASSES; c++) {
        check(lapfit_accumulator_new(N, &sums[c]));
    }
    accumulate(argv[1], rank, ranks, sums);

    /* Class c belongs to rank c mod ranks. */
    for (int c = 0; c < CLASSES; c++) {
        merge_at(c % ranks, rank, ranks, sums[c]);
    }
    char lines[CLASSES][LINE_SIZE] = {""};
    for (int c = rank; c < CLASSES; c += ranks) {
        train(CLASS_NAMES[c], sums[c], lines[c]);
    }
    for (int c = 0; c < CLASSES; c++) {
        MPI_Bcast(lines[c], LINE_SIZE, MPI_CHAR, c % ranks, MPI_COMM_WORLD);
        if (rank == 0) {
            puts(lines[c]);
        }
        lapfit_accumulator_free(sums[c]);
    }
    return MPI_Finalize();
}
