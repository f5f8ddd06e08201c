/* A reader of PGM images: P5 or P2, with comments, of 8 or 16 bits. */
#ifndef PGM_H
#define PGM_H

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t width, height, maxval;
    uint16_t *pixels;  /* row by row; the caller frees it */
    char message[200]; /* why reading failed, or after a success what was left unread */
} pgm_image;

typedef struct {
    const unsigned char *at, *end;
} pgm_cursor;

#define PGM_FAIL(image, ...) (snprintf((image)->message, sizeof(image)->message, __VA_ARGS__), false)

static inline void pgm_skip_comment(pgm_cursor *c) {
    if (c->at < c->end && *c->at == '#')
        while (c->at < c->end && *c->at != '\n' && *c->at != '\r') c->at++;
}

static inline void pgm_skip_blanks(pgm_cursor *c) {
    for (pgm_skip_comment(c); c->at < c->end && isspace(*c->at); pgm_skip_comment(c)) c->at++;
}

/* Reads a whole number up to `most`, which a blank, a comment or the end must follow. */
static inline bool pgm_number(pgm_cursor *c, size_t most, size_t *value) {
    pgm_skip_blanks(c);
    const unsigned char *start = c->at;
    for (*value = 0; c->at < c->end && isdigit(*c->at) && *value <= most; c->at++)
        *value = *value * 10 + (size_t)(*c->at - '0');
    return c->at > start && *value <= most && (c->at == c->end || isspace(*c->at) || *c->at == '#');
}

static inline bool pgm_header(pgm_cursor *c, pgm_image *image, bool *is_text) {
    if (c->end - c->at >= 3 && memcmp(c->at, "\xEF\xBB\xBF", 3) == 0) c->at += 3; /* an editor's byte order mark */
    if (c->end - c->at >= 2 && (memcmp(c->at, "\xFF\xFE", 2) == 0 || memcmp(c->at, "\xFE\xFF", 2) == 0))
        return PGM_FAIL(image, "it is UTF-16 text, and a PGM image is ASCII; save it as ASCII or UTF-8");
    pgm_skip_blanks(c);
    if (c->at == c->end) return PGM_FAIL(image, "the file is empty; pass a PGM image");
    if (c->end - c->at < 2 || c->at[0] != 'P' || (c->at[1] != '2' && c->at[1] != '5'))
        return PGM_FAIL(image, "not a PGM image, which starts with P5 or P2; convert it to a grey PGM");
    *is_text = c->at[1] == '2';
    c->at += 2;
    if (!pgm_number(c, 1000000, &image->width) || !pgm_number(c, 1000000, &image->height) || !image->width || !image->height)
        return PGM_FAIL(image, "the header needs a width and a height from 1 to 1000000; save the image again");
    if (!pgm_number(c, 65535, &image->maxval) || !image->maxval)
        return PGM_FAIL(image, "the header needs a largest value from 1 to 65535; save the image again");
    return true;
}

static inline bool pgm_pixels(pgm_cursor *c, pgm_image *image, bool is_text) {
    const size_t depth = is_text || image->maxval > 255 ? 2 : 1; /* the least bytes that a pixel takes */
    if (!is_text) {
        pgm_skip_comment(c);
        if (c->at < c->end) c->at++; /* one blank ends the header */
    }
    const size_t left = (size_t)(c->end - c->at);
    if (left / depth / image->width < image->height)
        return PGM_FAIL(image, "the file is too short for its %zu x %zu pixels; copy it again", image->width, image->height);
    const size_t count = image->width * image->height;
    if (!is_text && left == count * depth + 1 && c->at[-1] == '\r' && c->at[0] == '\n') c->at++; /* or CR LF does */
    image->pixels = (uint16_t *)malloc(count * sizeof *image->pixels);
    if (!image->pixels) return PGM_FAIL(image, "out of memory for %zu pixels; use a smaller image", count);
    for (size_t k = 0, value = 0; k < count; k++) {
        if (!is_text) {
            value = depth == 2 ? (size_t)c->at[0] << 8 | c->at[1] : c->at[0];
            c->at += depth;
        }
        if (is_text ? !pgm_number(c, image->maxval, &value) : value > image->maxval)
            return PGM_FAIL(image, "the pixel in row %zu, column %zu is missing, or not a number from 0 to %zu; save the image again",
                            k / image->width, k % image->width, image->maxval);
        image->pixels[k] = (uint16_t)value;
    }
    pgm_skip_blanks(c);
    if (c->at < c->end)
        snprintf(image->message, sizeof image->message, "%zu bytes after the last pixel were not read", (size_t)(c->end - c->at));
    return true;
}

/* On failure there is nothing to free. */
static inline bool pgm_parse(const unsigned char *bytes, size_t size, pgm_image *image) {
    pgm_cursor cursor = {bytes, bytes + size};
    bool is_text = false;
    memset(image, 0, sizeof *image);
    if (pgm_header(&cursor, image, &is_text) && pgm_pixels(&cursor, image, is_text)) return true;
    free(image->pixels);
    image->pixels = NULL;
    return false;
}

static inline bool pgm_read(const char *path, pgm_image *image) {
    const size_t most = (size_t)1 << 30;
    memset(image, 0, sizeof *image);
    FILE *file = fopen(path, "rb");
    if (!file) return PGM_FAIL(image, "cannot open it: %s", strerror(errno));
    unsigned char *bytes = NULL;
    size_t size = 0;
    for (size_t room = 65536; room <= most && !feof(file) && !ferror(file); room *= 2) {
        unsigned char *larger = (unsigned char *)realloc(bytes, room);
        if (!larger) break;
        bytes = larger;
        size += fread(bytes + size, 1, room - size, file);
    }
    const bool read = ferror(file) ? PGM_FAIL(image, "cannot read it: %s", strerror(errno))
                      : !feof(file) ? PGM_FAIL(image, "it is over 1 GiB or does not fit in memory; use a smaller image")
                                    : pgm_parse(bytes, size, image);
    free(bytes);
    fclose(file);
    return read;
}

#endif
