/* A filter bank that is learned on all the pixels of an image: a picture of its bands, and the PSNR
 * that a share of its coefficients keeps.
 *
 * The graphs follow the image's own contours. A codec would have to send them, or learn them from
 * what its decoder has, such as the frame before. */
#include <math.h>

#include "blocks.h"

enum { LEVELS = 8, ORDER = 2 };
/* Neighbours that differ by this share of full scale have a similarity of about 1 / e. */
#define CONTRAST (30.0 / 255)
/* The similarity of equal neighbours. At 1 their edge weight would be unbounded. */
#define MOST_ALIKE 0.99

typedef struct {
    size_t count;
    size_t *i;
    size_t *j;
    double *value;
} triplets;

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) {
        fputs("out of memory; use a smaller image\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

static void add_entry(triplets *entries, size_t i, size_t j, double value) {
    entries->i[entries->count] = i;
    entries->j[entries->count] = j;
    entries->value[entries->count] = value;
    entries->count++;
}

static void add_neighbours(triplets *entries, const pgm_image *image, size_t i, size_t j) {
    const double difference =
        (image->pixels[i] - image->pixels[j]) / (CONTRAST * (double)image->maxval);
    add_entry(entries, i, j, MOST_ALIKE * exp(-difference * difference));
}

/* Each pixel with its 8 neighbours. The vertices are the pixels, row by row. */
static lapfit_similarity *pixel_similarity(const pgm_image *image) {
    const size_t width = image->width;
    const size_t n = width * image->height;
    const size_t most = 5 * n;
    triplets entries = {0, allocate(most, sizeof(size_t)), allocate(most, sizeof(size_t)),
                        allocate(most, sizeof(double))};
    for (size_t y = 0; y < image->height; y++) {
        for (size_t x = 0; x < width; x++) {
            const size_t v = y * width + x;
            add_entry(&entries, v, v, 1);
            if (x + 1 < width) {
                add_neighbours(&entries, image, v, v + 1);
            }
            if (y + 1 == image->height) {
                continue;
            }
            for (size_t below = x > 0 ? x - 1 : 0; below <= x + 1 && below < width; below++) {
                add_neighbours(&entries, image, v, (y + 1) * width + below);
            }
        }
    }
    lapfit_similarity *similarity;
    check(lapfit_similarity_from_triplets(n, entries.count, entries.i, entries.j, entries.value,
                                          &similarity));
    free(entries.i);
    free(entries.j);
    free(entries.value);
    return similarity;
}

static lapfit_filter_bank *learn_bank(const pgm_image *image) {
    /* Any graph reconstructs, so a quick method and rough weights will do. */
    lapfit_options *options;
    check(lapfit_options_new(&options));
    check(lapfit_options_set_method(options, LAPFIT_METHOD_NORMALIZED));
    check(lapfit_options_set_tolerance(options, 0.1));

    lapfit_similarity *similarity = pixel_similarity(image);
    lapfit_filter_bank *bank;
    check(lapfit_filter_bank_learn_without_loops(similarity, NULL, options, LEVELS, ORDER, &bank));
    lapfit_similarity_free(similarity);
    lapfit_options_free(options);
    return bank;
}

/* A coefficient's size is the norm of what it adds to the image. */
typedef struct {
    size_t vertex;
    double size;
} ranked_coefficient;

static int largest_first(const void *a, const void *b) {
    const double first = ((const ranked_coefficient *)a)->size;
    const double second = ((const ranked_coefficient *)b)->size;
    return (first < second) - (first > second);
}

static ranked_coefficient *rank_coefficients(const lapfit_filter_bank *bank,
                                             const double *coefficients) {
    const size_t n = lapfit_filter_bank_vertex_count(bank);
    double *norms = allocate(n, sizeof *norms);
    check(lapfit_filter_bank_synthesis_norms(bank, n, norms));
    ranked_coefficient *ranking = allocate(n, sizeof *ranking);
    for (size_t v = 0; v < n; v++) {
        ranking[v] = (ranked_coefficient){v, fabs(coefficients[v]) * norms[v]};
    }
    qsort(ranking, n, sizeof *ranking, largest_first);
    free(norms);
    return ranking;
}

static void print_psnr(const lapfit_filter_bank *bank, const pgm_image *image,
                       const double *coefficients) {
    const size_t n = lapfit_filter_bank_vertex_count(bank);
    ranked_coefficient *ranking = rank_coefficients(bank, coefficients);
    double *kept = allocate(n, sizeof *kept);
    double *decoded = allocate(n, sizeof *decoded);
    const size_t percentages[] = {1, 2, 5, 10, 20, 50, 100};
    puts("Coefficients kept     PSNR");
    for (size_t p = 0; p < sizeof percentages / sizeof percentages[0]; p++) {
        for (size_t k = 0; k < n * percentages[p] / 100; k++) {
            kept[ranking[k].vertex] = coefficients[ranking[k].vertex];
        }
        check(lapfit_filter_bank_synthesize(bank, 1, kept, n, decoded));
        double squared_error = 0;
        for (size_t v = 0; v < n; v++) {
            squared_error += pow((decoded[v] - image->pixels[v]) / (double)image->maxval, 2);
        }
        printf("%15zu %% %8.1f dB\n", percentages[p], 10 * log10((double)n / squared_error));
    }
    free(ranking);
    free(kept);
    free(decoded);
}

static void print_bands(const lapfit_filter_bank *bank, const size_t *bands) {
    size_t sizes[LEVELS + 1] = {0};
    for (size_t v = 0; v < lapfit_filter_bank_vertex_count(bank); v++) {
        sizes[bands[v]]++;
    }
    for (size_t level = 1; level <= lapfit_filter_bank_level_count(bank); level++) {
        printf("High band %zu: %8zu coefficients, from %zu edges\n", level, sizes[level],
               lapfit_filter_bank_edge_count(bank, level));
    }
    printf("Last low band: %6zu coefficients\n", sizes[0]);
}

/* On the left each pixel's band, from black for the finest to white for the last low band. On the
 * right its high-band coefficient, with grey for 0. */
static bool draw_bands(const char *path, const pgm_image *image, const size_t *bands,
                       const double *coefficients) {
    FILE *picture = fopen(path, "wb");
    if (!picture) {
        return false;
    }
    fprintf(picture, "P5\n%zu %zu\n255\n", 2 * image->width, image->height);
    for (size_t y = 0; y < image->height; y++) {
        const size_t first = y * image->width;
        for (size_t v = first; v < first + image->width; v++) {
            fputc(bands[v] == 0 ? 255 : (int)(255 * (bands[v] - 1) / LEVELS), picture);
        }
        for (size_t v = first; v < first + image->width; v++) {
            const double detail =
                bands[v] == 0 ? 0 : coefficients[v] / (CONTRAST * (double)image->maxval);
            fputc((int)(128 + 127 * tanh(4 * detail)), picture);
        }
    }
    const bool is_written = !ferror(picture);
    return fclose(picture) == 0 && is_written;
}

int main(int argc, char **argv) {
    if (argc < 2 || argc > 3) {
        fputs("usage: filter_bank image.pgm [bands.pgm]\n", stderr);
        return 2;
    }
    const char *picture = argc > 2 ? argv[2] : "bands.pgm";
    pgm_image image = read_image(argv[1], 0);
    const size_t n = image.width * image.height;
    printf("Learning up to %d levels on %zu pixels\n", LEVELS, n);
    fflush(stdout);
    lapfit_filter_bank *bank = learn_bank(&image);

    size_t *bands = allocate(n, sizeof *bands);
    check(lapfit_filter_bank_bands(bank, n, bands));
    print_bands(bank, bands);

    double *coefficients = allocate(n, sizeof *coefficients);
    for (size_t v = 0; v < n; v++) {
        coefficients[v] = image.pixels[v];
    }
    check(lapfit_filter_bank_analyze(bank, 1, coefficients, n, coefficients));
    print_psnr(bank, &image, coefficients);

    if (!draw_bands(picture, &image, bands, coefficients)) {
        fprintf(stderr, "%s: cannot write it: %s\n", picture, strerror(errno));
        return EXIT_FAILURE;
    }
    printf("Wrote %s\n", picture);

    free(coefficients);
    free(bands);
    free(image.pixels);
    lapfit_filter_bank_free(bank);
    return EXIT_SUCCESS;
}
