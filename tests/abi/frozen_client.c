/* A program as built against the first release, with that release's declarations and values in it.
 * It must link and pass with every later library. Never edit it. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef struct handle handle;
const char *lapfit_last_error(void);
int32_t lapfit_similarity_from_dense(size_t, const double *, size_t, handle **);
int32_t lapfit_similarity_from_triplets(size_t, size_t, const size_t *, const size_t *,
                                        const double *, handle **);
int32_t lapfit_accumulator_new(size_t, handle **);
int32_t lapfit_accumulator_add(handle *, size_t, const void *, int32_t, size_t, size_t);
int32_t lapfit_accumulator_similarity(const handle *, int32_t, double, handle **);
int32_t lapfit_family_new(handle **);
int32_t lapfit_family_set_acyclic(handle *, bool);
int32_t lapfit_family_set_max_edges(handle *, size_t);
int32_t lapfit_family_set_max_parts(handle *, size_t);
int32_t lapfit_family_set_components(handle *, size_t);
int32_t lapfit_options_new(handle **);
int32_t lapfit_options_set_method(handle *, int32_t);
int32_t lapfit_options_set_progress(handle *, bool (*)(void *, double, double), void *);
int32_t lapfit_learn(const handle *, const handle *, const handle *, handle **);
size_t lapfit_result_edge_count(const handle *);
double lapfit_result_objective(const handle *);
int32_t lapfit_result_stop(const handle *);
int32_t lapfit_result_edges(const handle *, size_t, size_t *, size_t *, double *);
int32_t lapfit_result_diagonal(const handle *, size_t, double *);
int32_t lapfit_result_parts(const handle *, size_t, size_t *);
void lapfit_similarity_free(handle *);
void lapfit_accumulator_free(handle *);
void lapfit_family_free(handle *);
void lapfit_options_free(handle *);
void lapfit_result_free(handle *);

#define EXPECT(condition)                                                                          \
    if (!(condition))                                                                              \
    return printf("line %d: %s\n", __LINE__, lapfit_last_error()), 1

static bool near(double a, double b) {
    return a - b < 1e-9 && b - a < 1e-9;
}

static bool cancel(void *calls, double objective, double residual) {
    *(int *)calls += objective > 0 && residual >= 0;
    return false;
}

int main(void) {
    const double s[] = {1, 0.8, 0.5, -1, 0.8, 1, 0.6, -1, 0.5, 0.6, 1};
    const uint8_t pixels[] = {1, 2, 6};
    handle *similarity, *family, *options, *result, *sums, *other;
    size_t i[2], j[2], parts[3];
    double weight[2], diagonal[1];
    int calls = 0;
    EXPECT(lapfit_similarity_from_dense(3, s, 4, &similarity) == 0);
    EXPECT(lapfit_family_new(&family) == 0 && lapfit_options_new(&options) == 0);
    EXPECT(lapfit_family_set_acyclic(family, true) == 0 &&
           lapfit_family_set_max_parts(family, 2) == 0);

    /* The closed form on the path 0 - 1 - 2: weights r / (1 - r^2), objective 3 + log(0.36 * 0.64).
     */
    EXPECT(lapfit_learn(similarity, family, NULL, &result) == 0);
    EXPECT(lapfit_result_edge_count(result) == 2 && lapfit_result_stop(result) == 0);
    EXPECT(lapfit_result_edges(result, 1, i, j, weight) == 1 &&
           lapfit_result_edges(result, 2, i, j, weight) == 0);
    EXPECT(i[0] == 0 && j[0] == 1 && i[1] == 1 && j[1] == 2 && near(weight[0], 0.8 / 0.36) &&
           near(weight[1], 0.6 / 0.64));
    EXPECT(near(lapfit_result_objective(result), 1.5320616498));
    EXPECT(lapfit_result_parts(result, 3, parts) == 0 && parts[0] == parts[2] &&
           parts[0] + parts[1] == 1);
    lapfit_result_free(result);

    EXPECT(lapfit_options_set_method(options, 1) == 0 &&
           lapfit_options_set_progress(options, cancel, &calls) == 0);
    EXPECT(lapfit_learn(similarity, NULL, options, &result) == 0 &&
           lapfit_result_stop(result) == 4 && calls == 1);
    lapfit_result_free(result);

    EXPECT(lapfit_family_set_components(family, 1) == 0 &&
           lapfit_family_set_max_edges(family, 1) == 0);
    EXPECT(lapfit_learn(similarity, family, NULL, &result) == 4 && result == NULL);
    EXPECT(lapfit_similarity_from_dense(2, s, 2, &other) == 2);
    EXPECT(lapfit_similarity_from_triplets(2, 1, i, i, s, &other) == 0 &&
           lapfit_learn(other, NULL, NULL, &result) == 3);
    lapfit_similarity_free(other);

    EXPECT(lapfit_accumulator_new(1, &sums) == 0 &&
           lapfit_accumulator_add(sums, 3, pixels, 3, 1, 1) == 0);
    EXPECT(lapfit_accumulator_similarity(sums, 1, 0, &other) == 0 &&
           lapfit_learn(other, NULL, NULL, &result) == 0);
    EXPECT(lapfit_result_diagonal(result, 1, diagonal) == 0 && near(diagonal[0], 1.0 / 7));
    lapfit_result_free(result);
    lapfit_similarity_free(other);
    lapfit_accumulator_free(sums);
    lapfit_options_free(options);
    lapfit_family_free(family);
    lapfit_similarity_free(similarity);
    return 0;
}
