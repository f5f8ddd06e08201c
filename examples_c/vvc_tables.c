/* From the residuals that a VVC encoder dumped to one header with all its new kernels.
 * docs/transforms.md says what to dump, and where the kernels go. */
#include "files.h"

static const char USAGE[] =
    "usage: vvc_tables [OPTION...] NAME FILE.dump... >NAME.h\n"
    "  --8-bit          kernels whose entries fit 8 bits; the header states their shifts\n"
    "  --no-signalling  one transform for each group of modes, in place of the DCT\n"
    "  --groups N       fold the intra modes into N groups, from 1 to 35 (default: 11)\n"
    "  --shared         shapes share the kernels of their sides, for a quarter of the tables\n"
    "  --small          the same as --groups 4 --shared: under 30,000 entries\n"
    "  --depth N        the bit depth of the encoder's samples, from 8 to 16 (default: 10)\n"
    "  --threads N      the most threads (default: one for each core)\n";

/* The end of each dump is held out. An encoder dumps in coding order, so that is the same part of a
 * picture at every QP. */
#define HELD_OUT_FROM (5.0 / 6)
/* The trial run only gives the figure, so it is short. On photographs it reads about 0.2 lower than
 * at an effort of 0.5. */
#define TRIAL_EFFORT 0.3

typedef struct {
    const char *name;
    int dump_count;
    char **dumps;
    bool is_8_bit;
    bool is_unsignalled;
    bool shares_kernels;
    size_t groups; /* 0 is the preset's */
    size_t depth;
    size_t threads;
} request;

static void check(lapfit_status status) {
    check_at("vvc_tables", status);
}

static void refuse(const char *argument, const char *message) {
    fprintf(stderr, "%s: %s\n%s", argument, message, USAGE);
    exit(2);
}

/* The value after the option at argv[at], where argv ends with NULL. */
static size_t read_number(char **argv, int at, long least, long most) {
    const char *text = argv[at + 1] ? argv[at + 1] : "";
    char *end;
    const long number = strtol(text, &end, 10);
    if (end == text || *end != '\0' || number < least || number > most) {
        fprintf(stderr, "%s: its value is '%s'; use a whole number from %ld to %ld\n", argv[at],
                text, least, most);
        exit(2);
    }
    return (size_t)number;
}

/* Options may stand anywhere. The other arguments move to the front of argv. */
static request read_request(int argc, char **argv) {
    request asked = {.depth = 10};
    int kept = 0;
    for (int at = 1; at < argc; at++) {
        const char *argument = argv[at];
        if (argument[0] != '-') {
            argv[kept++] = argv[at];
        } else if (strcmp(argument, "--8-bit") == 0) {
            asked.is_8_bit = true;
        } else if (strcmp(argument, "--no-signalling") == 0) {
            asked.is_unsignalled = true;
        } else if (strcmp(argument, "--groups") == 0) {
            asked.groups = read_number(argv, at++, 1, 35);
        } else if (strcmp(argument, "--shared") == 0) {
            asked.shares_kernels = true;
        } else if (strcmp(argument, "--small") == 0) {
            asked.groups = asked.groups > 0 ? asked.groups : 4;
            asked.shares_kernels = true;
        } else if (strcmp(argument, "--depth") == 0) {
            asked.depth = read_number(argv, at++, 8, 16);
        } else if (strcmp(argument, "--threads") == 0) {
            asked.threads = read_number(argv, at++, 1, 256);
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            fputs(USAGE, stdout);
            exit(EXIT_SUCCESS);
        } else {
            refuse(argument, "there is no such option");
        }
    }
    if (kept < 2) {
        refuse("vvc_tables", "pass a name and at least one dump");
    }
    asked.name = argv[0];
    asked.dumps = argv + 1;
    asked.dump_count = kept - 1;
    return asked;
}

static lapfit_encoder *encoder_for(const request *asked) {
    const int32_t preset =
        asked->is_unsignalled ? LAPFIT_ENCODER_VVC_UNSIGNALLED : LAPFIT_ENCODER_VVC;
    lapfit_encoder *encoder;
    check(lapfit_encoder_new(preset, &encoder));
    check(lapfit_encoder_set_shared_kernels(encoder, asked->shares_kernels));
    if (asked->is_8_bit) {
        check(lapfit_encoder_set_kernel_bits(encoder, 8));
    }
    if (asked->groups > 0) {
        check(lapfit_encoder_set_vvc_groups(encoder, asked->groups));
    }
    return encoder;
}

static lapfit_options *options_for(const request *asked) {
    lapfit_options *options;
    check(lapfit_options_new(&options));
    check(lapfit_options_set_threads(options, asked->threads));
    return options;
}

/* Writes the tables of a tiny transform, so that a bad name fails before the learning. */
static void check_name(const char *name) {
    lapfit_transform *dct;
    check(lapfit_transform_dct(2, 2, &dct));
    check(lapfit_transform_tables(1, &dct, name, 64, 0, NULL, NULL));
    lapfit_transform_free(dct);
}

static void read_dumps(const request *asked, lapfit_residuals *training,
                       lapfit_residuals *held_out) {
    for (int k = 0; k < asked->dump_count; k++) {
        const char *path = asked->dumps[k];
        const file_bytes dump = read_file(path);
        if (dump.size == 0) {
            fprintf(stderr, "%s: warning: it is empty\n", path);
        }
        check_at(path, lapfit_residuals_add_dump(training, dump.size, dump.data, asked->depth, 0,
                                                 HELD_OUT_FROM));
        check_at(path, lapfit_residuals_add_dump(held_out, dump.size, dump.data, asked->depth,
                                                 HELD_OUT_FROM, 1));
        free(dump.data);
    }
    if (lapfit_residuals_count(training) == 0) {
        fail("vvc_tables", "the dumps hold no blocks; check that the encoder wrote them");
    }
}

/* Learns without the blocks that are held out, and prints what that saves on them. */
static void print_trial(const request *asked, const lapfit_encoder *encoder,
                        const lapfit_residuals *training, const lapfit_residuals *held_out) {
    if (lapfit_residuals_count(held_out) == 0) {
        fputs("The blocks are too few to hold any out, so the saving is not known.\n", stderr);
        return;
    }
    lapfit_options *options = options_for(asked);
    check(lapfit_options_set_effort(options, TRIAL_EFFORT));
    lapfit_codebook *book;
    check(lapfit_codebook_learn(training, encoder, options, &book));
    double saving;
    double shares[4];
    check(lapfit_codebook_score(book, held_out, options, &saving, 4, shares));

    fprintf(
        stderr, "Saving against %s: %.2f %% on %zu held-out blocks, in a model of the encoder\n",
        asked->is_unsignalled ? "the DCT" : "VVC's four", saving, lapfit_residuals_count(held_out));
    if (!asked->is_unsignalled) {
        fprintf(stderr, "Use of the members: %.1f %%, %.1f %%, %.1f %%, %.1f %%\n", 100 * shares[0],
                100 * shares[1], 100 * shares[2], 100 * shares[3]);
    }
    lapfit_codebook_free(book);
    lapfit_options_free(options);
}

static void write_tables(const request *asked, const lapfit_encoder *encoder,
                         const lapfit_residuals *residuals) {
    lapfit_options *options = options_for(asked);
    lapfit_codebook *book;
    check(lapfit_codebook_learn(residuals, encoder, options, &book));

    char *header = header_of(book, asked->name);
    write_text(header, stdout, "standard output");
    size_t entries;
    check(lapfit_codebook_table_entries(book, &entries));
    fprintf(stderr, "Tables: %zu entries (%zu bytes), learned from all %zu blocks\n", entries,
            entries * sizeof(int16_t), lapfit_residuals_count(residuals));
    free(header);
    lapfit_codebook_free(book);
    lapfit_options_free(options);
}

int main(int argc, char **argv) {
    const request asked = read_request(argc, argv);
    check_name(asked.name);
    lapfit_encoder *encoder = encoder_for(&asked);

    lapfit_residuals *training;
    lapfit_residuals *held_out;
    check(lapfit_residuals_new(&training));
    check(lapfit_residuals_new(&held_out));
    read_dumps(&asked, training, held_out);
    print_trial(&asked, encoder, training, held_out);

    check(lapfit_residuals_merge(training, held_out));
    lapfit_residuals_free(held_out);
    write_tables(&asked, encoder, training);

    lapfit_residuals_free(training);
    lapfit_encoder_free(encoder);
    return EXIT_SUCCESS;
}
