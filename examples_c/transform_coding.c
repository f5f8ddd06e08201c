/* From PGM images to C tables of integer transforms that save bits.
 *
 * It learns a set for each intra mode on the top half of every image. It then codes the bottom
 * halves in integers, and prints rate against PSNR beside the DCT alone and beside VVC's fixed
 * four. */
#include "codec_model.h"
#include "transform_figure.h"

enum { DCT_ALONE, FIXED_FOUR, SEPARABLE, GRAPH, CONTENDERS };
static const char *const NAMES[CONTENDERS] = {"DCT", "fixed", "separable", "graph"};

/* For 8-bit pixels: the middle of QUANTISER_STEPS. */
#define TRAINING_STEP 15.0
enum { PATH_SIZE = 4096 };

typedef struct {
    int depth;
    residual_list training;
    residual_list held_out;
} dataset;

typedef lapfit_transform *mode_sets[MODES][SET_SIZE];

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

/* The pairs of DST-7 and DCT-8, which are paths with a loop at the first or at the last pixel. */
static void make_fixed_four(lapfit_transform *set[SET_SIZE]) {
    const double loops[2][SIDE] = {{[0] = 1}, {[SIDE - 1] = 1}};
    lapfit_transform *paths[2];
    for (int end = 0; end < 2; end++) {
        check(lapfit_transform_from_path(SIDE, NULL, loops[end], &paths[end]));
    }
    for (int k = 0; k < SET_SIZE; k++) {
        check(lapfit_transform_from_factors(paths[k / 2], paths[k % 2], NULL, NULL, &set[k]));
    }
    lapfit_transform_free(paths[0]);
    lapfit_transform_free(paths[1]);
}

static lapfit_blocks *blocks_of_mode(const residual_list *residuals, int mode) {
    lapfit_blocks *blocks;
    check(lapfit_blocks_new(SIDE, SIDE, &blocks));
    for (size_t b = 0; b < residuals->count; b++) {
        if (residuals->items[b].mode != mode) {
            continue;
        }
        /* Residuals of up to 15-bit pixels could go in as they are, as LAPFIT_TYPE_INT16. */
        float pixels[SIDE][SIDE];
        for (size_t y = 0; y < SIDE; y++) {
            for (size_t x = 0; x < SIDE; x++) {
                pixels[y][x] = (float)residuals->items[b].pixels[y][x];
            }
        }
        const size_t x_stride = 1;
        const size_t y_stride = SIDE;
        check(lapfit_blocks_add(blocks, 1, pixels, LAPFIT_TYPE_FLOAT, x_stride, y_stride, N));
    }
    return blocks;
}

static void learn_sets(const dataset *data, int32_t form, mode_sets sets) {
    const double step = ldexp(TRAINING_STEP, data->depth - 8);
    for (int mode = 0; mode < MODES; mode++) {
        lapfit_blocks *blocks = blocks_of_mode(&data->training, mode);
        if (lapfit_blocks_count(blocks) > 0) {
            check(lapfit_transform_learn_set(blocks, form, step, NULL, NULL, SET_SIZE, sets[mode]));
        } else {
            printf("No training block is %s, so that mode keeps the fixed four.\n",
                   MODE_NAMES[mode]);
            make_fixed_four(sets[mode]);
        }
        lapfit_blocks_free(blocks);
    }
}

/* With no sets, the DCT is alone. */
static void measure_curve(const dataset *data, mode_sets sets, rate_point curve[CURVE_POINTS]) {
    static codebook book;
    book.count = sets ? 1 + SET_SIZE : 1;
    lapfit_transform *dct;
    check(lapfit_transform_dct(SIDE, SIDE, &dct));
    for (int mode = 0; mode < MODES; mode++) {
        for (int k = 0; k < book.count; k++) {
            to_integers(k == 0 ? dct : sets[mode][k - 1], &book.transforms[mode][k]);
        }
    }
    lapfit_transform_free(dct);

    for (int p = 0; p < CURVE_POINTS; p++) {
        const double step = ldexp(QUANTISER_STEPS[p], data->depth - 8);
        curve[p] = code_all(&data->held_out, &book, data->depth, step);
    }
}

static void print_curves(const dataset *data, rate_point curves[CONTENDERS][CURVE_POINTS]) {
    printf("Bits a pixel and PSNR on %zu blocks, after learning on %zu others\n",
           data->held_out.count, data->training.count);
    printf("%-10s", "step");
    for (int p = 0; p < CURVE_POINTS; p++) {
        printf("%16.0f", ldexp(QUANTISER_STEPS[p], data->depth - 8));
    }
    printf("%11s\n", "BD-rate");
    for (int c = 0; c < CONTENDERS; c++) {
        printf("%-10s", NAMES[c]);
        for (int p = 0; p < CURVE_POINTS; p++) {
            printf("  %5.3f %5.2f dB", curves[c][p].bits_per_pixel, curves[c][p].psnr);
        }
        const double change = bd_rate(curves[DCT_ALONE], curves[c]);
        if (isfinite(change)) {
            printf("%9.2f %%\n", change);
        } else {
            printf("%11s\n", "too flat");
        }
    }
}

static void cannot_write(const char *path) {
    fprintf(stderr, "%s: cannot write it: %s\n", path, strerror(errno));
    exit(EXIT_FAILURE);
}

static void write_tables(const char *folder, const char *form_name, mode_sets sets) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s_tables.h", folder, form_name);
    FILE *file = fopen(path, "w");
    if (!file) {
        cannot_write(path);
    }
    for (int mode = 0; mode < MODES; mode++) {
        char name[32];
        snprintf(name, sizeof name, "%s_%s", form_name, MODE_NAMES[mode]);
        size_t size;
        check(lapfit_transform_tables(SET_SIZE, sets[mode], name, KERNEL_UNIT, 0, NULL, &size));
        char *text = malloc(size);
        if (!text) {
            cannot_write(path);
        }
        check(lapfit_transform_tables(SET_SIZE, sets[mode], name, KERNEL_UNIT, size, text, NULL));
        if (fputs(text, file) == EOF) {
            cannot_write(path);
        }
        free(text);
    }
    if (fclose(file) != 0) {
        cannot_write(path);
    }
    printf("Wrote %s\n", path);
}

static void write_figure(const char *folder, const char *form_name, mode_sets sets) {
    transform_panel panels[MODES * SET_SIZE];
    for (int mode = 0; mode < MODES; mode++) {
        for (int k = 0; k < SET_SIZE; k++) {
            transform_panel *panel = &panels[mode * SET_SIZE + k];
            snprintf(panel->title, sizeof panel->title, "%s %d", MODE_NAMES[mode], k);
            panel->transform = sets[mode][k];
        }
    }
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s_transforms.svg", folder, form_name);
    if (!draw_transforms(path, panels, MODES, SET_SIZE)) {
        cannot_write(path);
    }
    printf("Wrote %s\n", path);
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

    mode_sets sets[CONTENDERS] = {{{NULL}}};
    for (int mode = 0; mode < MODES; mode++) {
        make_fixed_four(sets[FIXED_FOUR][mode]);
    }
    learn_sets(&data, LAPFIT_FORM_SEPARABLE, sets[SEPARABLE]);
    learn_sets(&data, LAPFIT_FORM_GRAPH, sets[GRAPH]);

    rate_point curves[CONTENDERS][CURVE_POINTS];
    for (int c = 0; c < CONTENDERS; c++) {
        measure_curve(&data, c == DCT_ALONE ? NULL : sets[c], curves[c]);
    }
    print_curves(&data, curves);
    for (int c = SEPARABLE; c <= GRAPH; c++) {
        write_tables(folder, NAMES[c], sets[c]);
        write_figure(folder, NAMES[c], sets[c]);
    }

    for (int c = 0; c < CONTENDERS; c++) {
        for (int mode = 0; mode < MODES; mode++) {
            for (int k = 0; k < SET_SIZE; k++) {
                lapfit_transform_free(sets[c][mode][k]);
            }
        }
    }
    free(data.training.items);
    free(data.held_out.items);
    return EXIT_SUCCESS;
}
