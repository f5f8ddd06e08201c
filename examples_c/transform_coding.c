/* From PGM images to a header of integer transforms that save bits.
 *
 * It learns a set for each intra mode on the top half of every image, and scores the sets on the
 * bottom halves beside VVC's four transforms. */
#include <math.h>

#include "files.h"
#include "integer_transform.h"
#include "intra.h"
#include "transform_figure.h"

enum { SET_SIZE = 4, LOG2_SIDE = 3, PATH_SIZE = 4096 };
/* The steps of QP 22, 27, 32 and 37, for 8-bit pixels. */
enum { STEP_COUNT = 4 };
static const double STEPS[STEP_COUNT] = {8, 14.25, 25.4, 45.25};

typedef struct {
    int depth;
    residual_list training;
    residual_list held_out;
} dataset;

static int depth_of(const pgm_image *image) {
    int depth = 8;
    while (image->maxval >> depth != 0) {
        depth++;
    }
    return depth;
}

static dataset read_dataset(int count, char **paths) {
    dataset data = {.depth = 0};
    for (int k = 0; k < count; k++) {
        pgm_image image = read_image(paths[k], 1);
        if (k > 0 && depth_of(&image) != data.depth) {
            fprintf(stderr, "%s: it has %d bits a pixel, and those before it %d; use one depth\n",
                    paths[k], depth_of(&image), data.depth);
            exit(EXIT_FAILURE);
        }
        if (image.width <= SIDE || image.height / 2 <= SIDE) {
            fprintf(stderr,
                    "%s: %zu x %zu pixels leave no predicted block in each half; use at least %d x "
                    "%d\n",
                    paths[k], image.width, image.height, SIDE + 1, 2 * (SIDE + 1));
            exit(EXIT_FAILURE);
        }
        data.depth = depth_of(&image);
        append_residuals(&data.training, &image, 0, image.height / 2);
        append_residuals(&data.held_out, &image, image.height / 2, image.height);
        free(image.pixels);
    }
    return data;
}

/* The blocks, once at each of some steps. */
static lapfit_residuals *at_steps(const residual_list *list, int depth, const double *steps,
                                  size_t step_count) {
    lapfit_residuals *residuals;
    check(lapfit_residuals_new(&residuals));
    for (size_t b = 0; b < list->count; b++) {
        /* Residuals of up to 15-bit pixels could go in as they are, as LAPFIT_TYPE_INT16. */
        float pixels[SIDE][SIDE];
        for (size_t y = 0; y < SIDE; y++) {
            for (size_t x = 0; x < SIDE; x++) {
                pixels[y][x] = (float)list->items[b].pixels[y][x];
            }
        }
        const size_t x_stride = 1;
        const size_t y_stride = SIDE;
        for (size_t s = 0; s < step_count; s++) {
            check(lapfit_residuals_add(residuals, 1, pixels, LAPFIT_TYPE_FLOAT, SIDE, SIDE,
                                       x_stride, y_stride, N, (size_t)list->items[b].mode,
                                       ldexp(steps[s], depth - 8)));
        }
    }
    return residuals;
}

/* Four members replace VVC's four. The modes are this program's own, so each has its own set. */
static lapfit_codebook *learn_sets(const dataset *data) {
    lapfit_encoder *encoder;
    check(lapfit_encoder_new(LAPFIT_ENCODER_VVC, &encoder));
    check(lapfit_encoder_set_vvc_groups(encoder, 0));
    lapfit_residuals *training = at_steps(&data->training, data->depth, STEPS, STEP_COUNT);
    lapfit_codebook *book;
    check(lapfit_codebook_learn(training, encoder, NULL, &book));
    lapfit_residuals_free(training);
    lapfit_encoder_free(encoder);
    return book;
}

/* The untrained members of an encoder that has only the DCT are VVC's four. */
static lapfit_codebook *vvc_four_beside_the_dct(void) {
    lapfit_encoder *encoder;
    check(lapfit_encoder_new(LAPFIT_ENCODER_PLAIN, &encoder));
    lapfit_codebook *book;
    check(lapfit_codebook_new(encoder, &book));
    lapfit_encoder_free(encoder);
    return book;
}

static void print_savings(const char *label, const lapfit_codebook *book, const dataset *data) {
    printf("%-26s", label);
    double sum = 0;
    for (size_t s = 0; s < STEP_COUNT; s++) {
        lapfit_residuals *held_out = at_steps(&data->held_out, data->depth, &STEPS[s], 1);
        double saving;
        check(lapfit_codebook_score(book, held_out, NULL, &saving, 0, NULL));
        lapfit_residuals_free(held_out);
        printf("%8.2f", saving);
        sum += saving;
    }
    printf("%8.2f %%\n", sum / STEP_COUNT);
}

static void print_table(const lapfit_codebook *learned, const dataset *data) {
    printf("Bits saved on %zu blocks, after learning on %zu others\n", data->held_out.count,
           data->training.count);
    printf("%-26s", "step");
    for (size_t s = 0; s < STEP_COUNT; s++) {
        printf("%8.0f", ldexp(STEPS[s], data->depth - 8));
    }
    printf("%8s\n", "mean");
    lapfit_codebook *four = vvc_four_beside_the_dct();
    print_savings("VVC's four over the DCT", four, data);
    lapfit_codebook_free(four);
    print_savings("learned over VVC's four", learned, data);
    puts("These are a model's figures, and a real encoder saves less: see docs/transforms.md.");
}

/* Takes each held-out block through the first member of its mode and back, as a codec would. */
static void print_round_trip(const lapfit_codebook *book, const dataset *data) {
    lapfit_encoder *encoder;
    check(lapfit_codebook_encoder(book, &encoder));
    const int shift = (int)lapfit_encoder_kernel_shift(encoder);
    lapfit_encoder_free(encoder);

    double squared_error = 0;
    for (size_t b = 0; b < data->held_out.count; b++) {
        const residual *block = &data->held_out.items[b];
        const size_t mode = (size_t)block->mode;
        int16_t across[N];
        int16_t down[N];
        check(lapfit_codebook_kernel(book, SIDE, SIDE, mode, 0, LAPFIT_AXIS_ACROSS, N, across));
        check(lapfit_codebook_kernel(book, SIDE, SIDE, mode, 0, LAPFIT_AXIS_DOWN, N, down));
        const integer_transform t = {{across, LOG2_SIDE, SIDE}, {down, LOG2_SIDE, SIDE}, shift};

        int32_t pixels[N];
        int32_t coefficients[N];
        int32_t rebuilt[N];
        memcpy(pixels, block->pixels, sizeof pixels);
        forward(&t, data->depth, pixels, coefficients);
        inverse(&t, data->depth, coefficients, rebuilt);
        for (size_t v = 0; v < N; v++) {
            squared_error += pow(rebuilt[v] - pixels[v], 2);
        }
    }
    printf("The integer kernels give the blocks back to %.2f of a level, as a root mean square.\n",
           sqrt(squared_error / (double)(data->held_out.count * N)));
}

static void cannot_write(const char *path) {
    fprintf(stderr, "%s: cannot write it: %s\n", path, strerror(errno));
    exit(EXIT_FAILURE);
}

static void write_header(const char *folder, const lapfit_codebook *book) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/intra_tables.h", folder);
    FILE *file = fopen(path, "w");
    if (!file) {
        cannot_write(path);
    }
    char *header = header_of(book, "intra");
    write_text(header, file, path);
    free(header);
    if (fclose(file) != 0) {
        cannot_write(path);
    }
    printf("Wrote %s\n", path);
}

static void write_figure(const char *folder, const lapfit_codebook *book) {
    lapfit_transform *members[MODES * SET_SIZE];
    transform_panel panels[MODES * SET_SIZE];
    for (size_t mode = 0; mode < MODES; mode++) {
        for (size_t k = 0; k < SET_SIZE; k++) {
            const size_t at = mode * SET_SIZE + k;
            check(lapfit_codebook_transform(book, SIDE, SIDE, mode, k, &members[at]));
            snprintf(panels[at].title, sizeof panels[at].title, "%s %zu", MODE_NAMES[mode], k);
            panels[at].transform = members[at];
        }
    }
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/intra_transforms.svg", folder);
    if (!draw_transforms(path, panels, MODES, SET_SIZE)) {
        cannot_write(path);
    }
    printf("Wrote %s\n", path);
    for (size_t at = 0; at < MODES * SET_SIZE; at++) {
        lapfit_transform_free(members[at]);
    }
}

int main(int argc, char **argv) {
    const bool has_folder = argc > 1 && strcmp(argv[1], "-o") == 0;
    const int first_image = has_folder ? 3 : 1;
    if (argc <= first_image) {
        fputs("usage: transform_coding [-o folder] image.pgm...\n", stderr);
        return 2;
    }
    const char *folder = has_folder ? argv[2] : ".";
    dataset data = read_dataset(argc - first_image, argv + first_image);

    lapfit_codebook *book = learn_sets(&data);
    print_table(book, &data);
    print_round_trip(book, &data);
    write_header(folder, book);
    write_figure(folder, book);

    lapfit_codebook_free(book);
    free(data.training.items);
    free(data.held_out.items);
    return EXIT_SUCCESS;
}
