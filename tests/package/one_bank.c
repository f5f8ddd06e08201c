/* The part of one_bank.sh that is in C.
 *   one_bank learn FILE     learns a bank and saves it
 *   one_bank analyze FILE   loads a bank
 * Either prints the coefficients of the signal 1, 4, 9, ... under that bank. */
#include <lapfit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 6, N = SIDE * SIDE, LEVELS = 3, ORDER = 2, ROOM = 1 << 16 };

static unsigned char bytes[ROOM];

static void require(int holds, const char *reason) {
    if (!holds) {
        fprintf(stderr, "one_bank: %s\n", reason);
        exit(1);
    }
}

static void check(lapfit_status status) {
    require(status == LAPFIT_OK, lapfit_last_error());
}

static lapfit_filter_bank *learn_and_save(const char *path) {
    /* The similarity of two pixels falls with their distance, more quickly across than down. */
    static double s[N][N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            s[i][j] =
                1 / (1 + 0.3 * abs(i / SIDE - j / SIDE)) / (1 + 0.2 * abs(i % SIDE - j % SIDE));
        }
    }
    lapfit_similarity *similarity = NULL;
    lapfit_filter_bank *bank = NULL;
    check(lapfit_similarity_from_dense(N, &s[0][0], N, &similarity));
    check(lapfit_filter_bank_learn(similarity, NULL, NULL, LEVELS, ORDER, &bank));
    lapfit_similarity_free(similarity);

    size_t size = 0;
    check(lapfit_filter_bank_save(bank, ROOM, bytes, &size));
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write");
    return bank;
}

static lapfit_filter_bank *load(const char *path) {
    FILE *file = fopen(path, "rb");
    require(file != NULL, "cannot read");
    const size_t size = fread(bytes, 1, ROOM, file);
    fclose(file);
    lapfit_filter_bank *bank = NULL;
    check(lapfit_filter_bank_load(size, bytes, NULL, &bank));
    return bank;
}

int main(int argc, char **argv) {
    require(argc == 3, "usage: one_bank learn|analyze FILE");
    lapfit_filter_bank *bank =
        strcmp(argv[1], "learn") == 0 ? learn_and_save(argv[2]) : load(argv[2]);
    require(lapfit_filter_bank_level_count(bank) == LEVELS, "the bank lacks a level");
    double values[N];
    for (int v = 0; v < N; v++) {
        values[v] = (v + 1) * (v + 1);
    }
    check(lapfit_filter_bank_analyze(bank, 1, values, N, values));
    for (int v = 0; v < N; v++) {
        printf("%.17g\n", values[v]);
    }
    lapfit_filter_bank_free(bank);
    return 0;
}
