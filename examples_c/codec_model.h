/* A model of an encoder: it quantises, picks each block's transform, and counts the entropy of what
 * it would send. It writes no bitstream. */
#ifndef CODEC_MODEL_H
#define CODEC_MODEL_H

#include "integer_transform.h"
#include "intra.h"

enum { SET_SIZE = 4, CURVE_POINTS = 4 };
/* For 8-bit pixels. */
static const double QUANTISER_STEPS[CURVE_POINTS] = {8, 12, 18, 27};

/* The transforms on offer in each mode. The first is the DCT. */
typedef struct {
    int count;
    integer_transform transforms[MODES][1 + SET_SIZE];
} codebook;

typedef struct {
    double bits_per_pixel;
    double psnr;
} rate_point;

typedef struct {
    int32_t levels[N];
    double squared_error; /* of the decoded pixels */
    double cost;
} coded_block;

/* A level's context is its half octave in the scan, and the size of the two levels before it.
 * Levels from LARGE_LEVEL on share a symbol, which an exponential Golomb code follows. */
enum { HALF_OCTAVES = 13, NEIGHBOURHOODS = 5, LARGE_LEVEL = 32 };

typedef struct {
    size_t levels[HALF_OCTAVES][NEIGHBOURHOODS][LARGE_LEVEL + 1];
    size_t choices[MODES][1 + SET_SIZE];
    double plain_bits;
} symbol_counts;

/* The cost is the squared error plus lambda times an estimate of the bits. */
static inline coded_block code_with(const integer_transform *transform, bool is_dct,
                                    const residual *block, int depth, double step) {
    const double lambda = 0.12 * step * step;
    const double scaled_step = step * coefficient_scale(depth);
    coded_block coded = {.squared_error = 0};
    double bits = is_dct ? 0 : log2(SET_SIZE);

    int32_t coefficients[N];
    forward(transform, depth, block->pixels, coefficients);
    for (size_t k = 0; k < N; k++) {
        /* Rounding up from two thirds gives the usual dead zone. */
        const int32_t size = (int32_t)(abs(coefficients[k]) / scaled_step + 1.0 / 3);
        coded.levels[k] = coefficients[k] < 0 ? -size : size;
        coefficients[k] = clip_to_16_bits((int32_t)lround(coded.levels[k] * scaled_step));
        if (size > 0) {
            bits += 4 + 2 * log2(size);
        }
    }

    int32_t decoded[SIDE][SIDE];
    inverse(transform, depth, coefficients, decoded);
    for (size_t y = 0; y < SIDE; y++) {
        for (size_t x = 0; x < SIDE; x++) {
            const double error = decoded[y][x] - block->pixels[y][x];
            coded.squared_error += error * error;
        }
    }
    coded.cost = coded.squared_error + lambda * bits;
    return coded;
}

static inline void count_symbols(symbol_counts *counts, const coded_block *coded, int mode,
                                 int choice) {
    bool is_empty = true;
    int32_t last = 0;
    int32_t last_but_one = 0;
    for (size_t k = 0; k < N; k++) {
        const int32_t size = abs(coded->levels[k]);
        const int half_octave = (int)(2 * log2((double)k + 1));
        const int neighbourhood = (int)fmin(last + last_but_one, NEIGHBOURHOODS - 1);
        counts->levels[half_octave][neighbourhood][size < LARGE_LEVEL ? size : LARGE_LEVEL]++;
        if (size >= LARGE_LEVEL) {
            counts->plain_bits += 1 + 2 * floor(log2(size - LARGE_LEVEL + 1));
        }
        if (size > 0) {
            counts->plain_bits++; /* the sign */
            is_empty = false;
        }
        last_but_one = last;
        last = size;
    }
    if (!is_empty) {
        counts->choices[mode][choice]++;
    }
}

static inline double entropy_bits(const size_t *counts, size_t symbols) {
    double total = 0;
    for (size_t s = 0; s < symbols; s++) {
        total += (double)counts[s];
    }
    double bits = 0;
    for (size_t s = 0; s < symbols; s++) {
        if (counts[s] > 0) {
            bits += (double)counts[s] * log2(total / (double)counts[s]);
        }
    }
    return bits;
}

static inline double total_bits(const symbol_counts *counts) {
    double bits = counts->plain_bits;
    for (int half_octave = 0; half_octave < HALF_OCTAVES; half_octave++) {
        for (int neighbourhood = 0; neighbourhood < NEIGHBOURHOODS; neighbourhood++) {
            bits += entropy_bits(counts->levels[half_octave][neighbourhood], LARGE_LEVEL + 1);
        }
    }
    for (int mode = 0; mode < MODES; mode++) {
        bits += entropy_bits(counts->choices[mode], 1 + SET_SIZE);
    }
    return bits;
}

/* Codes each block with its cheapest transform. */
static inline rate_point code_all(const residual_list *blocks, const codebook *book, int depth,
                                  double step) {
    symbol_counts counts = {.plain_bits = 0};
    double squared_error = 0;
    for (size_t b = 0; b < blocks->count; b++) {
        const residual *block = &blocks->items[b];
        const integer_transform *on_offer = book->transforms[block->mode];
        int choice = 0;
        coded_block best = code_with(&on_offer[0], true, block, depth, step);
        for (int k = 1; k < book->count; k++) {
            const coded_block other = code_with(&on_offer[k], false, block, depth, step);
            if (other.cost < best.cost) {
                best = other;
                choice = k;
            }
        }
        count_symbols(&counts, &best, block->mode, choice);
        squared_error += best.squared_error;
    }
    const double pixels = (double)blocks->count * N;
    const double peak = ldexp(1, depth) - 1;
    return (rate_point){total_bits(&counts) / pixels,
                        10 * log10(peak * peak * pixels / squared_error)};
}

/* Lagrange's cubic through the curve. */
static inline double log_rate_at(const rate_point curve[CURVE_POINTS], double psnr) {
    double sum = 0;
    for (int p = 0; p < CURVE_POINTS; p++) {
        double term = log(curve[p].bits_per_pixel);
        for (int q = 0; q < CURVE_POINTS; q++) {
            if (q != p) {
                term *= (psnr - curve[q].psnr) / (curve[p].psnr - curve[q].psnr);
            }
        }
        sum += term;
    }
    return sum;
}

/* The mean change of rate at equal PSNR, in per cent. It is not finite if the blocks are so flat
 * that the curves have no slope, or no PSNR in common. */
static inline double bd_rate(const rate_point anchor[CURVE_POINTS],
                             const rate_point test[CURVE_POINTS]) {
    const double least = fmax(anchor[CURVE_POINTS - 1].psnr, test[CURVE_POINTS - 1].psnr);
    const double most = fmin(anchor[0].psnr, test[0].psnr);
    if (least >= most) {
        return NAN;
    }
    /* Simpson's rule is exact for cubics. */
    const double weights[3] = {1.0 / 6, 4.0 / 6, 1.0 / 6};
    double change = 0;
    for (int k = 0; k < 3; k++) {
        const double psnr = least + (most - least) * k / 2;
        change += weights[k] * (log_rate_at(test, psnr) - log_rate_at(anchor, psnr));
    }
    return 100 * expm1(change);
}

#endif
