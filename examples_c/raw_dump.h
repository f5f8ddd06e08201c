/* A raw dump is bare int16_t samples, so any bytes are one. This tells the usual mistakes from how
 * residuals look: they are small, of either sign, and alike at even and odd places. */
#ifndef RAW_DUMP_H
#define RAW_DUMP_H

#include <ctype.h>

#include "files.h"

/* With fewer samples, chance could pass for any of the patterns below. */
enum { SAMPLES_TO_JUDGE = 32 };
/* Swapping the bytes of a small number makes it about a hundred times as large. */
#define SWAP_RATIO 8.0
/* Lossy coding has residuals of a step or two, and hardly any of ten. */
#define LOUDEST_MEAN_IN_STEPS 64.0

static inline bool is_text(file_bytes dump) {
    const unsigned char *bytes = dump.data;
    for (size_t k = 0; k < dump.size; k++) {
        if (!isprint(bytes[k]) && !isspace(bytes[k])) {
            return false;
        }
    }
    return true;
}

/* Whether every second sample is 0 or -1, as the high half of a small 32-bit integer is, and the
 * low half of a small whole float. */
static inline bool is_padding(const int16_t *samples, size_t count, size_t first) {
    for (size_t k = first; k < count; k += 2) {
        if (samples[k] != 0 && samples[k] != -1) {
            return false;
        }
    }
    return true;
}

static inline double mean_size(const int16_t *samples, size_t count, bool is_swapped) {
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        const uint16_t bits = (uint16_t)samples[k];
        sum += abs(is_swapped ? (int16_t)(uint16_t)(bits << 8 | bits >> 8) : samples[k]);
    }
    return sum / (double)count;
}

/* Whether it is a run of the records that vvc_tables reads. */
static inline bool has_records(file_bytes dump) {
    lapfit_residuals *none;
    check_at("lapfit", lapfit_residuals_new(&none));
    const lapfit_status status = lapfit_residuals_add_dump(none, dump.size, dump.data, 10, 0, 0);
    lapfit_residuals_free(none);
    return status == LAPFIT_OK;
}

/* Ends the program if the dump is plainly something else, and warns if it may be. */
static inline void check_raw_dump(const char *path, file_bytes dump, double step) {
    const int16_t *samples = dump.data;
    const size_t count = dump.size / sizeof samples[0];
    if (dump.size >= 6 && memcmp(dump.data, "\x93NUMPY", 6) == 0) {
        fail(path, "it is a .npy file; write the bare samples, with blocks.astype('int16').tofile");
    }
    if (count < SAMPLES_TO_JUDGE) {
        return;
    }
    if (is_text(dump)) {
        fail(path, "it is text; write the samples as binary int16_t");
    }
    if (has_records(dump)) {
        fail(path, "it has a record's head before each block; pass it to vvc_tables");
    }
    if (is_padding(samples, count, 0) != is_padding(samples, count, 1)) {
        fail(path, "its samples seem to have 32 bits or more; write them as int16_t");
    }
    const double mean = mean_size(samples, count, false);
    if (mean > SWAP_RATIO * mean_size(samples, count, true)) {
        fail(path, "it seems byte-swapped; write the samples in this machine's byte order");
    }
    if (step > 0 && mean > LOUDEST_MEAN_IN_STEPS * step) {
        fprintf(stderr,
                "%s: warning: a sample is %.0f steps on average, which is too much for a "
                "residual; check the step, and that the samples are int16_t\n",
                path, mean / step);
    }
}

#endif
