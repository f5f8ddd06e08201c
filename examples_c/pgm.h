/* A reader of PGM images: P5 or P2, with comments, of 8 or 16 bits. */
#ifndef PGM_H
#define PGM_H

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PGM_MAX_SIDE = 1000000, PGM_MAX_VALUE = 65535, PGM_MAX_FILE_SIZE = 1 << 30 };

typedef struct {
    size_t width;
    size_t height;
    size_t maxval;
    uint16_t *pixels;  /* row by row; the caller frees it */
    char message[200]; /* why reading failed, or after a success what was left unread */
} pgm_image;

typedef struct {
    const unsigned char *at;
    const unsigned char *end;
} pgm_cursor;

static inline uint16_t *pgm_row(const pgm_image *image, size_t row) {
    return image->pixels + row * image->width;
}

/* Sets the message, and returns false. */
static inline bool pgm_fail(pgm_image *image, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(image->message, sizeof image->message, format, arguments);
    va_end(arguments);
    return false;
}

static inline size_t pgm_bytes_left(const pgm_cursor *cursor) {
    return (size_t)(cursor->end - cursor->at);
}

/* The next byte, or EOF. */
static inline int pgm_peek(const pgm_cursor *cursor) {
    return cursor->at < cursor->end ? *cursor->at : EOF;
}

/* Steps over `text` if it comes next, and says whether it does. */
static inline bool pgm_accept(pgm_cursor *cursor, const char *text) {
    const size_t length = strlen(text);
    if (pgm_bytes_left(cursor) < length || memcmp(cursor->at, text, length) != 0) {
        return false;
    }
    cursor->at += length;
    return true;
}

static inline void pgm_skip_comment(pgm_cursor *cursor) {
    if (pgm_peek(cursor) != '#') {
        return;
    }
    while (cursor->at < cursor->end && *cursor->at != '\n' && *cursor->at != '\r') {
        cursor->at++;
    }
}

static inline void pgm_skip_blanks(pgm_cursor *cursor) {
    pgm_skip_comment(cursor);
    while (isspace(pgm_peek(cursor))) {
        cursor->at++;
        pgm_skip_comment(cursor);
    }
}

/* Reads a whole number from `least` to `most`, which a blank, a comment or the end must follow. */
static inline bool pgm_number(pgm_cursor *cursor, size_t least, size_t most, size_t *value) {
    pgm_skip_blanks(cursor);
    if (!isdigit(pgm_peek(cursor))) {
        return false;
    }
    *value = 0;
    while (isdigit(pgm_peek(cursor)) && *value <= most) {
        *value = *value * 10 + (size_t)(*cursor->at - '0');
        cursor->at++;
    }
    const int next = pgm_peek(cursor);
    return *value >= least && *value <= most && (next == EOF || next == '#' || isspace(next));
}

static inline bool pgm_header(pgm_cursor *cursor, pgm_image *image, bool *is_text) {
    pgm_accept(cursor, "\xEF\xBB\xBF"); /* an editor's byte order mark */
    if (pgm_accept(cursor, "\xFF\xFE") || pgm_accept(cursor, "\xFE\xFF")) {
        return pgm_fail(image,
                        "it is UTF-16 text, and a PGM image is ASCII; save it as ASCII or UTF-8");
    }
    pgm_skip_blanks(cursor);
    if (pgm_peek(cursor) == EOF) {
        return pgm_fail(image, "the file is empty; pass a PGM image");
    }
    *is_text = pgm_accept(cursor, "P2");
    if (!*is_text && !pgm_accept(cursor, "P5")) {
        return pgm_fail(image,
                        "not a PGM image, which starts with P5 or P2; convert it to a grey PGM");
    }
    if (!pgm_number(cursor, 1, PGM_MAX_SIDE, &image->width) ||
        !pgm_number(cursor, 1, PGM_MAX_SIDE, &image->height)) {
        return pgm_fail(image,
                        "the header needs a width and a height from 1 to %d; save the image again",
                        PGM_MAX_SIDE);
    }
    if (!pgm_number(cursor, 1, PGM_MAX_VALUE, &image->maxval)) {
        return pgm_fail(image,
                        "the header needs a largest value from 1 to %d; save the image again",
                        PGM_MAX_VALUE);
    }
    return true;
}

/* One blank ends the header of a binary image; or CR LF does, if the pixels then fit exactly. */
static inline void pgm_end_binary_header(pgm_cursor *cursor, uint64_t pixel_bytes) {
    pgm_skip_comment(cursor);
    if (pgm_bytes_left(cursor) == pixel_bytes + 2 && pgm_accept(cursor, "\r\n")) {
        return;
    }
    if (pgm_peek(cursor) != EOF) {
        cursor->at++;
    }
}

/* The most significant byte comes first. */
static inline bool pgm_binary_value(pgm_cursor *cursor, size_t bytes, size_t most, size_t *value) {
    *value = 0;
    for (size_t k = 0; k < bytes; k++) {
        *value = *value << 8 | *cursor->at;
        cursor->at++;
    }
    return *value <= most;
}

static inline bool pgm_pixels(pgm_cursor *cursor, pgm_image *image, bool is_text) {
    /* As text, a pixel takes at least a digit and a blank. */
    const size_t bytes_per_pixel = is_text || image->maxval > 255 ? 2 : 1;
    const uint64_t least_bytes = (uint64_t)image->width * image->height * bytes_per_pixel;
    if (!is_text) {
        pgm_end_binary_header(cursor, least_bytes);
    }
    if (pgm_bytes_left(cursor) < least_bytes) {
        return pgm_fail(image, "the file is too short for its %zu x %zu pixels; copy it again",
                        image->width, image->height);
    }
    const size_t count = image->width * image->height;
    image->pixels = (uint16_t *)malloc(count * sizeof *image->pixels);
    if (!image->pixels) {
        return pgm_fail(image, "out of memory for %zu pixels; use a smaller image", count);
    }

    for (size_t row = 0; row < image->height; row++) {
        for (size_t column = 0; column < image->width; column++) {
            size_t value = 0;
            const bool is_valid =
                is_text ? pgm_number(cursor, 0, image->maxval, &value)
                        : pgm_binary_value(cursor, bytes_per_pixel, image->maxval, &value);
            if (!is_valid) {
                return pgm_fail(image,
                                "the pixel in row %zu, column %zu is missing, or not a number from "
                                "0 to %zu; save the image again",
                                row, column, image->maxval);
            }
            pgm_row(image, row)[column] = (uint16_t)value;
        }
    }
    pgm_skip_blanks(cursor);
    if (pgm_bytes_left(cursor) > 0) {
        snprintf(image->message, sizeof image->message,
                 "%zu bytes after the last pixel were not read", pgm_bytes_left(cursor));
    }
    return true;
}

/* On failure there is nothing to free. */
static inline bool pgm_parse(const unsigned char *bytes, size_t size, pgm_image *image) {
    pgm_cursor cursor = {bytes, bytes + size};
    bool is_text = false;
    memset(image, 0, sizeof *image);
    if (pgm_header(&cursor, image, &is_text) && pgm_pixels(&cursor, image, is_text)) {
        return true;
    }
    free(image->pixels);
    image->pixels = NULL;
    return false;
}

/* Likewise. The file may be a pipe, so its size is not asked for. */
static inline bool pgm_read(const char *path, pgm_image *image) {
    memset(image, 0, sizeof *image);
    FILE *file = fopen(path, "rb");
    if (!file) {
        return pgm_fail(image, "cannot open it: %s", strerror(errno));
    }
    unsigned char *bytes = NULL;
    size_t size = 0;
    for (size_t room = 65536; room <= PGM_MAX_FILE_SIZE && !feof(file) && !ferror(file);
         room *= 2) {
        unsigned char *larger = (unsigned char *)realloc(bytes, room);
        if (!larger) {
            break;
        }
        bytes = larger;
        size += fread(bytes + size, 1, room - size, file);
    }

    bool is_read = false;
    if (ferror(file)) {
        pgm_fail(image, "cannot read it: %s", strerror(errno));
    } else if (!feof(file)) {
        pgm_fail(image, "it is over 1 GiB or does not fit in memory; use a smaller image");
    } else {
        is_read = pgm_parse(bytes, size, image);
    }
    free(bytes);
    fclose(file);
    return is_read;
}

#endif
