/* Loads the library, learns on threads and unloads it, 100 times. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <lapfit.h>
#include <stdio.h>

enum { N = 40, BATCH = 12 };

#define CALL(function) ((__typeof__(function) *)dlsym(library, #function))

static int learn_once(void *library, const double *s) {
    lapfit_similarity *similarity;
    lapfit_options *options;
    const lapfit_similarity *problems[BATCH];
    lapfit_result *results[BATCH];
    lapfit_status statuses[BATCH];
    /* A failure sets the thread's last error, which must not outlive the library. */
    int wrong = CALL(lapfit_similarity_from_dense)(0, s, N, &similarity) != LAPFIT_ERROR_ARGUMENT;
    if (CALL(lapfit_similarity_from_dense)(N, s, N, &similarity) ||
        CALL(lapfit_options_new)(&options))
        return 1;
    for (int k = 0; k < BATCH; k++)
        problems[k] = similarity;
    wrong |= CALL(lapfit_options_set_threads)(options, 3);
    wrong |= CALL(lapfit_learn_batch)(BATCH, problems, NULL, options, results, statuses);
    for (int k = 0; k < BATCH; k++) {
        wrong |= CALL(lapfit_result_edge_count)(results[k]) != N * (N - 1) / 2;
        CALL(lapfit_result_free)(results[k]);
    }
    CALL(lapfit_options_free)(options);
    CALL(lapfit_similarity_free)(similarity);
    return wrong;
}

int main(int argc, char **argv) {
    static double s[N * N];
    for (int k = 0; k < N * N; k++)
        s[k] = k / N == k % N ? 1 : 0.5;
    for (int round = 0; round < 100; round++) {
        void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
        if (!library || learn_once(library, s) || dlclose(library))
            return printf("round %d failed\n", round), 1;
    }
    return 0;
}
