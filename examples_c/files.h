/* What several programs share: memory, reading a file, writing a text, and failing. */
#ifndef FILES_H
#define FILES_H

#include <errno.h>
#include <lapfit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The caller frees the data. */
typedef struct {
    size_t size;
    void *data;
} file_bytes;

static inline void fail(const char *place, const char *message) {
    fprintf(stderr, "%s: %s\n", place, message);
    exit(EXIT_FAILURE);
}

/* Ends the program with the library's message if a call failed. */
static inline void check_at(const char *place, lapfit_status status) {
    if (status != LAPFIT_OK) {
        fail(place, lapfit_last_error());
    }
}

static inline void *resized(void *block, size_t size, const char *place) {
    void *moved = realloc(block, size);
    if (!moved) {
        fail(place, "out of memory");
    }
    return moved;
}

/* It is filled with zeros. The count must not be 0. */
static inline void *allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (!block) {
        fail("out of memory", "use a smaller input");
    }
    return block;
}

/* It reads to the end, so a pipe will do. */
static inline file_bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail(path, strerror(errno));
    }
    file_bytes bytes = {0, NULL};
    for (size_t capacity = 1 << 16;; capacity *= 2) {
        bytes.data = resized(bytes.data, capacity, path);
        bytes.size += fread((char *)bytes.data + bytes.size, 1, capacity - bytes.size, file);
        if (bytes.size < capacity) {
            break;
        }
    }
    if (ferror(file)) {
        fail(path, strerror(errno));
    }
    fclose(file);
    return bytes;
}

static inline void write_text(const char *text, FILE *file, const char *place) {
    if (fputs(text, file) == EOF || fflush(file) != 0) {
        fprintf(stderr, "%s: cannot write it: %s\n", place, strerror(errno));
        exit(EXIT_FAILURE);
    }
}

/* The caller frees it. */
static inline char *header_of(const lapfit_codebook *book, const char *name) {
    size_t size;
    check_at("the header", lapfit_codebook_header(book, name, 0, NULL, &size));
    char *text = (char *)resized(NULL, size, "the header");
    check_at("the header", lapfit_codebook_header(book, name, size, text, NULL));
    return text;
}

#endif
