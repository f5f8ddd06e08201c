/* Codes the colours of a point cloud with a filter bank on its graph of nearest neighbours, and
 * with plain RAHT. It prints their PSNR at four rates and the bank's lossless rate, and draws both.
 *
 * As in MPEG's G-PCC, the decoder has the geometry before the colours. It builds the same bank from
 * that, bit for bit, so no graph is sent. */
#include "cloud_figure.h"
#include "cloud_input.h"
#include "colour.h"
#include "raht.h"
#include "rates.h"

static const char usage[] =
    "usage: point_cloud [-d DEPTH] [-o PICTURE.png] [CLOUD.ply]\n"
    "  -d  makes the cloud 2^DEPTH voxels across, for a DEPTH from 1 to 30. The default is 10, or\n"
    "      more if that would merge over 8 points a voxel. Integer coordinates stay as they are,\n"
    "      unless they span more than a DEPTH that is given.\n"
    "  -o  names the picture, which is point_cloud.png by default.\n"
    "With no file, it makes a cloud of its own.\n";

/* A codec's format must fix all of these. No bank has more than 26 levels, so this takes all. */
enum { NEIGHBOURS = 8, LEVELS = 26, BANK_VERSION = 1 };
/* Each lifting step of the integer path adds rounding noise, so lossless coding takes the fewest.
 */
enum { LOSSY_ORDER = 2, LOSSLESS_ORDER = 1 };

/* In bits a voxel. The table's rates are for each channel, and the picture's is for all three. */
enum { CHANNELS = 3, RATES = 4 };
static const double table_rates[RATES] = {0.25, 0.5, 1, 2};
#define PICTURE_RATE 0.25
/* A run codes the planes Y, Cb and Cr at each rate of the table, and then for the picture. */
enum { FIRST_PICTURE_PLANE = RATES * CHANNELS, PLANES = FIRST_PICTURE_PLANE + CHANNELS };
/* In dB. Errors this small vanish in rounding to 8 bits, and the table says "exact". */
#define EXACT_PSNR 100.0

/* All that an encoder sends. */
typedef struct {
    double steps[PLANES];
    int32_t *levels; /* the quantised coefficients, plane by plane */
} coded_planes;

static void check(lapfit_status status) {
    check_at("lapfit", status);
}

/* The encoder and the decoder each call this for themselves. */
static lapfit_filter_bank *bank_on(const geometry *shape, size_t order) {
    const size_t n = shape->count;
    double *points = allocate(3 * n, sizeof *points);
    for (size_t v = 0; v < n; v++) {
        for (size_t axis = 0; axis < 3; axis++) {
            points[3 * v + axis] = shape->voxels[v].at[axis];
        }
    }
    const size_t point_stride = 3;
    const size_t coordinate_stride = 1;
    const double unused_sigma = 0;
    const bool connect = true;
    lapfit_graph *graph;
    check(lapfit_knn_graph(n, 3, points, point_stride, coordinate_stride, NEIGHBOURS,
                           LAPFIT_WEIGHTING_INVERSE_SQUARE, unused_sigma, connect, NULL, &graph));
    lapfit_filter_bank *bank;
    check(lapfit_filter_bank_on(graph, LEVELS, order, BANK_VERSION, NULL, &bank));
    lapfit_graph_free(graph);
    free(points);
    return bank;
}

static size_t *bands_of(const lapfit_filter_bank *bank) {
    const size_t n = lapfit_filter_bank_vertex_count(bank);
    size_t *bands = allocate(n, sizeof *bands);
    check(lapfit_filter_bank_bands(bank, n, bands));
    return bands;
}

static double *norms_of(const lapfit_filter_bank *bank) {
    const size_t n = lapfit_filter_bank_vertex_count(bank);
    double *norms = allocate(n, sizeof *norms);
    check(lapfit_filter_bank_synthesis_norms(bank, n, norms));
    return norms;
}

/* Both transforms are quantised by this, and so are scored alike. */
static coded_planes quantise_at_each_rate(size_t n, const size_t *bands,
                                          const double *coefficients) {
    coded_planes coded = {{0}, allocate(PLANES * n, sizeof(int32_t))};
    banded_value *sorted = sort_planes(n, CHANNELS, bands, coefficients);
    const double picture_step = step_for_rate(n, CHANNELS, sorted, PICTURE_RATE);
    for (size_t plane = 0; plane < PLANES; plane++) {
        const size_t channel = plane % CHANNELS;
        double step = picture_step;
        if (plane < FIRST_PICTURE_PLANE) {
            step = step_for_rate(n, 1, sorted + channel * n, table_rates[plane / CHANNELS]);
        }
        coded.steps[plane] = step;
        for (size_t v = 0; v < n; v++) {
            coded.levels[plane * n + v] = quantise(coefficients[channel * n + v], step);
        }
    }
    free(sorted);
    return coded;
}

static double *dequantise(size_t n, const coded_planes *coded) {
    double *planes = allocate(PLANES * n, sizeof *planes);
    for (size_t plane = 0; plane < PLANES; plane++) {
        for (size_t v = 0; v < n; v++) {
            planes[plane * n + v] = coded->steps[plane] * coded->levels[plane * n + v];
        }
    }
    return planes;
}

static coded_planes encode_with_bank(const geometry *shape, const double *ycbcr) {
    const size_t n = shape->count;
    lapfit_filter_bank *bank = bank_on(shape, LOSSY_ORDER);
    double *coefficients = allocate(CHANNELS * n, sizeof *coefficients);
    check(lapfit_filter_bank_analyze(bank, CHANNELS, ycbcr, CHANNELS * n, coefficients));

    /* The bank is not orthonormal. Scaled by the norms, an error costs alike in every coefficient.
     */
    double *norms = norms_of(bank);
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        for (size_t v = 0; v < n; v++) {
            coefficients[channel * n + v] *= norms[v];
        }
    }
    size_t *bands = bands_of(bank);
    const coded_planes coded = quantise_at_each_rate(n, bands, coefficients);
    free(bands);
    free(norms);
    free(coefficients);
    lapfit_filter_bank_free(bank);
    return coded;
}

/* It has nothing of the encoder's but what was sent. The caller frees the planes. */
static double *decode_with_bank(const geometry *shape, const coded_planes *coded) {
    const size_t n = shape->count;
    lapfit_filter_bank *bank = bank_on(shape, LOSSY_ORDER);
    double *norms = norms_of(bank);
    double *planes = dequantise(n, coded);
    for (size_t plane = 0; plane < PLANES; plane++) {
        for (size_t v = 0; v < n; v++) {
            planes[plane * n + v] /= norms[v];
        }
    }
    check(lapfit_filter_bank_synthesize(bank, PLANES, planes, PLANES * n, planes));
    free(norms);
    lapfit_filter_bank_free(bank);
    return planes;
}

static coded_planes encode_with_raht(const geometry *shape, const double *ycbcr) {
    const size_t n = shape->count;
    raht transform = raht_on(shape);
    double *coefficients = allocate(CHANNELS * n, sizeof *coefficients);
    memcpy(coefficients, ycbcr, CHANNELS * n * sizeof *coefficients);
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        raht_analyze(&transform, coefficients + channel * n);
    }
    const coded_planes coded = quantise_at_each_rate(n, transform.bands, coefficients);
    free(coefficients);
    free_raht(&transform);
    return coded;
}

static double *decode_with_raht(const geometry *shape, const coded_planes *coded) {
    raht transform = raht_on(shape);
    double *planes = dequantise(shape->count, coded);
    for (size_t plane = 0; plane < PLANES; plane++) {
        raht_synthesize(&transform, planes + plane * shape->count);
    }
    free_raht(&transform);
    return planes;
}

static void print_psnr(size_t n, const double *original, const double *decoded) {
    double squared_error = 0;
    for (size_t v = 0; v < n; v++) {
        squared_error += (decoded[v] - original[v]) * (decoded[v] - original[v]);
    }
    const double relative_error = squared_error / (double)n / (255 * 255);
    if (relative_error < pow(10, -EXACT_PSNR / 10)) {
        printf("%9s", "exact");
    } else {
        printf("%9.2f", -10 * log10(relative_error));
    }
}

static void print_table(size_t n, const double *ycbcr, const double *by_bank,
                        const double *by_raht) {
    puts("PSNR in dB, with each channel at the rate on the left");
    puts("Bits a voxel   Y bank   Y RAHT  Cb bank  Cb RAHT  Cr bank  Cr RAHT");
    for (size_t row = 0; row < RATES; row++) {
        printf("%12.2f", table_rates[row]);
        for (size_t channel = 0; channel < CHANNELS; channel++) {
            const size_t plane = row * CHANNELS + channel;
            print_psnr(n, ycbcr + channel * n, by_bank + plane * n);
            print_psnr(n, ycbcr + channel * n, by_raht + plane * n);
        }
        putchar('\n');
    }
}

/* The coefficients are those of Y, Co and Cg, and of the rounded luma as a fourth plane. */
static void decode_losslessly(const geometry *shape, const int32_t *coefficients, uint8_t *rgb,
                              int32_t *luma) {
    const size_t n = shape->count;
    lapfit_filter_bank *bank = bank_on(shape, LOSSLESS_ORDER);
    int32_t *ycocg = allocate(CHANNELS * n, sizeof *ycocg);
    check(
        lapfit_filter_bank_synthesize_integers(bank, CHANNELS, coefficients, CHANNELS * n, ycocg));
    ycocg_to_rgb(n, ycocg, rgb);
    check(lapfit_filter_bank_synthesize_integers(bank, 1, coefficients + CHANNELS * n, n, luma));
    free(ycocg);
    lapfit_filter_bank_free(bank);
}

static bool decodes_exactly(const voxel_cloud *cloud, const int32_t *coefficients) {
    const size_t n = cloud->shape.count;
    uint8_t *rgb = allocate(n, 3);
    int32_t *luma = allocate(n, sizeof *luma);
    decode_losslessly(&cloud->shape, coefficients, rgb, luma);
    bool is_exact = memcmp(rgb, cloud->rgb, 3 * n) == 0;
    for (size_t v = 0; v < n; v++) {
        is_exact = is_exact && luma[v] == rounded_luma(cloud->rgb + 3 * v);
    }
    free(luma);
    free(rgb);
    return is_exact;
}

static void code_losslessly(const voxel_cloud *cloud) {
    const size_t n = cloud->shape.count;
    const size_t count = CHANNELS + 1;
    int32_t *planes = allocate(count * n, sizeof *planes);
    rgb_to_ycocg(n, cloud->rgb, planes);
    for (size_t v = 0; v < n; v++) {
        planes[CHANNELS * n + v] = rounded_luma(cloud->rgb + 3 * v);
    }
    lapfit_filter_bank *bank = bank_on(&cloud->shape, LOSSLESS_ORDER);
    check(lapfit_filter_bank_analyze_integers(bank, count, planes, count * n, planes));
    size_t *bands = bands_of(bank);
    lapfit_filter_bank_free(bank);

    if (!decodes_exactly(cloud, planes)) {
        fail("point_cloud", "lossless decoding gave other colours; please report this as a bug");
    }
    printf("Lossless, and decoded exactly: %.2f bits a voxel for RGB, %.2f for the luma alone\n",
           lossless_rate(n, CHANNELS, bands, planes),
           lossless_rate(n, 1, bands, planes + CHANNELS * n));
    free(bands);
    free(planes);
}

static void draw(const char *path, const voxel_cloud *cloud, const double *by_bank,
                 const double *by_raht) {
    const size_t n = cloud->shape.count;
    uint8_t *bank_rgb = allocate(n, 3);
    uint8_t *raht_rgb = allocate(n, 3);
    ycbcr_to_rgb(n, by_bank + FIRST_PICTURE_PLANE * n, bank_rgb);
    ycbcr_to_rgb(n, by_raht + FIRST_PICTURE_PLANE * n, raht_rgb);
    const uint8_t *const colourings[3] = {cloud->rgb, bank_rgb, raht_rgb};
    draw_colourings(path, &cloud->shape, 3, colourings);
    printf("Wrote %s: the original, the bank and RAHT, at %g bits a voxel in all\n", path,
           PICTURE_RATE);
    free(bank_rgb);
    free(raht_rgb);
}

typedef struct {
    const char *cloud;
    const char *picture;
    int depth;
} arguments;

static int parse_depth(const char *text) {
    char *end;
    const long depth = strtol(text, &end, 10);
    if (*end != '\0' || depth < 1 || depth > MOST_DEPTH) {
        fprintf(stderr, "-d %s: give a depth from 1 to %d\n", text, MOST_DEPTH);
        exit(EXIT_FAILURE);
    }
    return (int)depth;
}

static arguments parse_arguments(int argc, char **argv) {
    arguments given = {NULL, "point_cloud.png", CHOOSE_DEPTH};
    for (int k = 1; k < argc; k++) {
        const bool has_value = k + 1 < argc;
        if (strcmp(argv[k], "-d") == 0 && has_value) {
            k++;
            given.depth = parse_depth(argv[k]);
        } else if (strcmp(argv[k], "-o") == 0 && has_value) {
            k++;
            given.picture = argv[k];
        } else if (argv[k][0] != '-' && !given.cloud) {
            given.cloud = argv[k];
        } else {
            fputs(usage, stderr);
            exit(2);
        }
    }
    return given;
}

int main(int argc, char **argv) {
    const arguments given = parse_arguments(argc, argv);
    voxel_cloud cloud = load_cloud(given.cloud, given.depth);
    const geometry *shape = &cloud.shape;
    double *ycbcr = allocate(CHANNELS * shape->count, sizeof *ycbcr);
    rgb_to_ycbcr(shape->count, cloud.rgb, ycbcr);

    coded_planes coded = encode_with_bank(shape, ycbcr);
    double *by_bank = decode_with_bank(shape, &coded);
    free(coded.levels);

    coded = encode_with_raht(shape, ycbcr);
    double *by_raht = decode_with_raht(shape, &coded);
    free(coded.levels);

    print_table(shape->count, ycbcr, by_bank, by_raht);
    code_losslessly(&cloud);
    puts("A rate is the entropy of each band, and leaves out the geometry and a coder's tables");
    draw(given.picture, &cloud, by_bank, by_raht);

    free(by_raht);
    free(by_bank);
    free(ycbcr);
    free_voxels(&cloud);
    return EXIT_SUCCESS;
}
