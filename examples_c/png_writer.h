/* A writer of PNG pictures in 8-bit RGB. It does not compress, and so needs no zlib. */
#ifndef PNG_WRITER_H
#define PNG_WRITER_H

#include <stdbool.h>
#include <stdint.h>

#include "files.h"

/* Most significant byte first. Returns the place after them. */
static inline uint8_t *png_put32(uint8_t *at, uint32_t value) {
    for (int k = 0; k < 4; k++) {
        at[k] = (uint8_t)(value >> (24 - 8 * k));
    }
    return at + 4;
}

static inline uint32_t png_crc(uint32_t crc, const uint8_t *bytes, size_t size) {
    for (size_t k = 0; k < size; k++) {
        crc ^= bytes[k];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? (crc >> 1) ^ 0xEDB88320u : crc >> 1;
        }
    }
    return crc;
}

static inline void png_chunk(FILE *file, const char *type, const uint8_t *data, size_t size) {
    uint8_t number[4];
    png_put32(number, (uint32_t)size);
    fwrite(number, 1, 4, file);
    fwrite(type, 1, 4, file);
    fwrite(data, 1, size, file);
    const uint32_t crc_of_type = png_crc(0xFFFFFFFFu, (const uint8_t *)type, 4);
    png_put32(number, ~png_crc(crc_of_type, data, size));
    fwrite(number, 1, 4, file);
}

/* A zlib stream in which each row is one stored block. */
static inline void png_pixels(FILE *file, size_t width, size_t height, const uint8_t *rgb) {
    enum { ZLIB_HEADER = 2, BLOCK_HEADER = 5, CHECKSUM = 4, ADLER_MODULUS = 65521 };
    /* A row starts with the number of its filter, which is 0 for none. */
    const size_t row_size = 1 + 3 * width;
    const size_t size = ZLIB_HEADER + height * (BLOCK_HEADER + row_size) + CHECKSUM;
    uint8_t *stream = (uint8_t *)allocate(size, 1);
    memcpy(stream, "\x78\x01", ZLIB_HEADER);
    uint8_t *at = stream + ZLIB_HEADER;
    uint32_t sum = 1;
    uint32_t sum_of_sums = 0;
    for (size_t y = 0; y < height; y++) {
        const bool is_last = y + 1 == height;
        at[0] = is_last;
        at[1] = (uint8_t)row_size;
        at[2] = (uint8_t)(row_size >> 8);
        at[3] = (uint8_t)~at[1];
        at[4] = (uint8_t)~at[2];
        at += BLOCK_HEADER;
        memcpy(at + 1, rgb + 3 * width * y, 3 * width);
        for (size_t k = 0; k < row_size; k++) {
            sum = (sum + at[k]) % ADLER_MODULUS;
            sum_of_sums = (sum_of_sums + sum) % ADLER_MODULUS;
        }
        at += row_size;
    }
    png_put32(at, sum_of_sums << 16 | sum);
    png_chunk(file, "IDAT", stream, size);
    free(stream);
}

/* The pixels go row by row, and a row has at most 21,844. A failure sets errno. */
static inline bool png_write(const char *path, size_t width, size_t height, const uint8_t *rgb) {
    enum { BITS = 8, TRUE_COLOUR = 2 };
    FILE *file = fopen(path, "wb");
    if (!file) {
        return false;
    }
    uint8_t header[13] = {0};
    uint8_t *at = png_put32(header, (uint32_t)width);
    at = png_put32(at, (uint32_t)height);
    at[0] = BITS;
    at[1] = TRUE_COLOUR;
    fputs("\x89PNG\r\n\x1A\n", file);
    png_chunk(file, "IHDR", header, sizeof header);
    png_pixels(file, width, height, rgb);
    png_chunk(file, "IEND", header, 0);
    const bool is_written = !ferror(file);
    return fclose(file) == 0 && is_written;
}

#endif
