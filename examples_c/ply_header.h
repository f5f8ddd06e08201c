/* The header of a PLY file: its format, its elements, and where the positions and colours are. */
#ifndef PLY_HEADER_H
#define PLY_HEADER_H

#include <ctype.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Gaussian splats, the widest files in common use, have 62 properties. */
enum { PLY_MOST_ELEMENTS = 64, PLY_MOST_PROPERTIES = 1024 };
enum { PLY_MESSAGE_SIZE = 256, PLY_WORD_SIZE = 128 };
/* A point's fields are x, y, z, red, green and blue. */
enum { PLY_FIELDS = 6, PLY_FIRST_COLOUR = 3, PLY_UNUSED = -1 };

typedef enum { PLY_ASCII, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_format;
typedef enum { PLY_SIGNED, PLY_UNSIGNED, PLY_REAL } ply_kind;

typedef struct {
    const char *name;
    const char *alias;
    ply_kind kind;
    size_t size;
} ply_type;

/* Bytes of the file, with no zero at their end. */
typedef struct {
    const unsigned char *start;
    size_t length;
} ply_word;

/* A word as a string. */
typedef struct {
    char text[PLY_WORD_SIZE];
} ply_string;

typedef struct {
    ply_word name;
    const ply_type *type;
    const ply_type *length_type; /* NULL unless it is a list */
    int field;
} ply_property;

typedef struct {
    ply_word name;
    size_t count;
    size_t property_count;
    ply_property *properties;
} ply_element;

typedef struct {
    ply_format format;
    size_t element_count;
    ply_element elements[PLY_MOST_ELEMENTS];
    size_t property_count;
    ply_property properties[PLY_MOST_PROPERTIES];
    ply_element *vertices;
    bool has_real_colours;
    bool has_crlf;
} ply_header;

typedef struct {
    const unsigned char *at;
    const unsigned char *end;
    size_t line;
    char *message; /* of PLY_MESSAGE_SIZE bytes */
} ply_cursor;

/* Sets the message, and returns false. */
static inline bool ply_fail(ply_cursor *cursor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cursor->message, PLY_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

static inline size_t ply_bytes_left(const ply_cursor *cursor) {
    return (size_t)(cursor->end - cursor->at);
}

/* Steps over `text` if it comes next, and says whether it does. */
static inline bool ply_accept(ply_cursor *cursor, const char *text) {
    const size_t length = strlen(text);
    if (ply_bytes_left(cursor) < length || memcmp(cursor->at, text, length) != 0) {
        return false;
    }
    cursor->at += length;
    return true;
}

static inline bool ply_ends_line(const ply_cursor *cursor) {
    return cursor->at == cursor->end || *cursor->at == '\n' || *cursor->at == '\r';
}

static inline void ply_skip_blanks(ply_cursor *cursor) {
    while (!ply_ends_line(cursor) && isspace(*cursor->at)) {
        cursor->at++;
    }
}

/* Moves to the start of the next line. Lines end with LF, CR LF or CR. */
static inline void ply_next_line(ply_cursor *cursor) {
    while (!ply_ends_line(cursor)) {
        cursor->at++;
    }
    ply_accept(cursor, "\r");
    ply_accept(cursor, "\n");
    cursor->line++;
}

static inline void ply_skip_empty_lines(ply_cursor *cursor) {
    ply_skip_blanks(cursor);
    while (ply_bytes_left(cursor) > 0 && ply_ends_line(cursor)) {
        ply_next_line(cursor);
        ply_skip_blanks(cursor);
    }
}

/* The next word of this line, which is empty if there is none. */
static inline ply_word ply_next_word(ply_cursor *cursor) {
    ply_skip_blanks(cursor);
    ply_word word = {cursor->at, 0};
    while (ply_bytes_left(cursor) > 0 && !isspace(*cursor->at)) {
        cursor->at++;
        word.length++;
    }
    return word;
}

/* In either case. */
static inline bool ply_is(ply_word word, const char *lower_case) {
    if (word.length != strlen(lower_case)) {
        return false;
    }
    for (size_t k = 0; k < word.length; k++) {
        if (tolower(word.start[k]) != lower_case[k]) {
            return false;
        }
    }
    return true;
}

/* At most `most` characters, with a question mark for each that cannot be printed. */
static inline ply_string ply_string_of(ply_word word, size_t most) {
    ply_string string;
    const size_t length = word.length < most ? word.length : most;
    for (size_t k = 0; k < length; k++) {
        string.text[k] = isprint(word.start[k]) ? (char)word.start[k] : '?';
    }
    string.text[length] = '\0';
    return string;
}

/* Short enough for a message. */
static inline ply_string ply_shown(ply_word word) {
    return ply_string_of(word, 24);
}

static inline bool ply_bad_word(ply_cursor *cursor, ply_word word, const char *expected) {
    if (ply_bytes_left(cursor) == 0) {
        return ply_fail(cursor, "the file is cut short in its header; copy it again");
    }
    const ply_string shown = ply_shown(word);
    return ply_fail(cursor, "line %zu of the header has \"%s\" where %s belongs; mend that line",
                    cursor->line, shown.text, expected);
}

/* NULL if the word names none. */
static inline const ply_type *ply_type_named(ply_word word) {
    static const ply_type types[] = {
        {"char", "int8", PLY_SIGNED, 1},   {"uchar", "uint8", PLY_UNSIGNED, 1},
        {"short", "int16", PLY_SIGNED, 2}, {"ushort", "uint16", PLY_UNSIGNED, 2},
        {"int", "int32", PLY_SIGNED, 4},   {"uint", "uint32", PLY_UNSIGNED, 4},
        {"int64", "int64", PLY_SIGNED, 8}, {"uint64", "uint64", PLY_UNSIGNED, 8},
        {"float", "float32", PLY_REAL, 4}, {"double", "float64", PLY_REAL, 8}};
    for (size_t k = 0; k < sizeof types / sizeof types[0]; k++) {
        if (ply_is(word, types[k].name) || ply_is(word, types[k].alias)) {
            return &types[k];
        }
    }
    return NULL;
}

static inline bool ply_first_line(ply_cursor *cursor) {
    ply_accept(cursor, "\xEF\xBB\xBF"); /* an editor's byte order mark */
    if (ply_accept(cursor, "\xFF\xFE") || ply_accept(cursor, "\xFE\xFF")) {
        return ply_fail(cursor, "it is UTF-16 text, and PLY is ASCII; save it as ASCII or UTF-8");
    }
    ply_skip_empty_lines(cursor);
    if (ply_bytes_left(cursor) == 0) {
        return ply_fail(cursor, "the file is empty; pass a PLY file");
    }
    if (!ply_is(ply_next_word(cursor), "ply")) {
        return ply_fail(cursor, "not a PLY file, which starts with \"ply\"; convert it to PLY");
    }
    return true;
}

static inline bool ply_format_line(ply_cursor *cursor, ply_header *header) {
    const ply_word word = ply_next_word(cursor);
    if (ply_is(word, "ascii")) {
        header->format = PLY_ASCII;
    } else if (ply_is(word, "binary_little_endian")) {
        header->format = PLY_LITTLE_ENDIAN;
    } else if (ply_is(word, "binary_big_endian")) {
        header->format = PLY_BIG_ENDIAN;
    } else {
        return ply_bad_word(cursor, word, "ascii, binary_little_endian or binary_big_endian");
    }
    return true;
}

static inline bool ply_count(ply_word word, size_t *count) {
    *count = 0;
    for (size_t k = 0; k < word.length; k++) {
        if (!isdigit(word.start[k]) || *count > (SIZE_MAX - 9) / 10) {
            return false;
        }
        *count = 10 * *count + (size_t)(word.start[k] - '0');
    }
    return word.length > 0;
}

static inline bool ply_element_line(ply_cursor *cursor, ply_header *header) {
    if (header->element_count == PLY_MOST_ELEMENTS) {
        return ply_fail(cursor, "the header has over %d elements; save the vertices alone",
                        PLY_MOST_ELEMENTS);
    }
    ply_element *element = &header->elements[header->element_count];
    header->element_count++;
    element->properties = header->properties + header->property_count;
    element->name = ply_next_word(cursor);
    if (ply_is(element->name, "vertex")) {
        if (header->vertices) {
            return ply_fail(cursor, "line %zu declares vertices again; keep one such element",
                            cursor->line);
        }
        header->vertices = element;
    }
    const ply_word count = ply_next_word(cursor);
    return ply_count(count, &element->count) || ply_bad_word(cursor, count, "a count");
}

static inline bool ply_property_line(ply_cursor *cursor, ply_header *header) {
    if (header->property_count == PLY_MOST_PROPERTIES) {
        return ply_fail(cursor, "the header has over %d properties; save it with fewer",
                        PLY_MOST_PROPERTIES);
    }
    ply_property *property = &header->properties[header->property_count];
    header->property_count++;
    header->elements[header->element_count - 1].property_count++;
    property->field = PLY_UNUSED;

    ply_word word = ply_next_word(cursor);
    if (ply_is(word, "list")) {
        word = ply_next_word(cursor);
        property->length_type = ply_type_named(word);
        if (!property->length_type || property->length_type->kind == PLY_REAL) {
            return ply_bad_word(cursor, word, "an integer type for the list's length");
        }
        word = ply_next_word(cursor);
    }
    property->type = ply_type_named(word);
    if (!property->type) {
        return ply_bad_word(cursor, word, "a type such as float or uchar");
    }
    property->name = ply_next_word(cursor);
    return property->name.length > 0 || ply_bad_word(cursor, property->name, "a name");
}

/* Reads up to and with the word end_header. */
static inline bool ply_declarations(ply_cursor *cursor, ply_header *header) {
    bool has_format = false;
    for (;;) {
        ply_next_line(cursor);
        ply_skip_empty_lines(cursor);
        const ply_word keyword = ply_next_word(cursor);
        bool is_valid = true;
        if (ply_is(keyword, "comment") || ply_is(keyword, "obj_info")) {
            continue;
        } else if (!has_format) {
            is_valid = ply_is(keyword, "format") ? ply_format_line(cursor, header)
                                                 : ply_bad_word(cursor, keyword, "the format");
            has_format = true;
        } else if (ply_is(keyword, "element")) {
            is_valid = ply_element_line(cursor, header);
        } else if (header->element_count == 0) {
            is_valid = ply_bad_word(cursor, keyword, "an element");
        } else if (ply_is(keyword, "property")) {
            is_valid = ply_property_line(cursor, header);
        } else if (ply_is(keyword, "end_header")) {
            return true;
        } else {
            is_valid = ply_bad_word(cursor, keyword, "element, property, comment or end_header");
        }
        if (!is_valid) {
            return false;
        }
    }
}

/* The first property of this name that is not a list, or NULL. */
static inline ply_property *ply_scalar_named(const ply_element *element, const char *name) {
    for (size_t k = 0; k < element->property_count; k++) {
        ply_property *property = &element->properties[k];
        if (!property->length_type && ply_is(property->name, name)) {
            return property;
        }
    }
    return NULL;
}

/* If the vertices have all three properties, makes them the fields from `first_field` on. */
static inline bool ply_assign(ply_element *vertices, const char *const names[3], int first_field) {
    for (int k = 0; k < 3; k++) {
        if (!ply_scalar_named(vertices, names[k])) {
            return false;
        }
    }
    for (int k = 0; k < 3; k++) {
        ply_scalar_named(vertices, names[k])->field = first_field + k;
    }
    return true;
}

static inline bool ply_find_fields(ply_cursor *cursor, ply_header *header) {
    static const char *const axes[3] = {"x", "y", "z"};
    static const char *const colours[][3] = {{"red", "green", "blue"},
                                             {"r", "g", "b"},
                                             {"diffuse_red", "diffuse_green", "diffuse_blue"},
                                             {"ambient_red", "ambient_green", "ambient_blue"}};
    if (!header->vertices || header->vertices->count == 0) {
        return ply_fail(cursor, "it has no vertices; pass a file with an element named vertex");
    }
    if (!ply_assign(header->vertices, axes, 0)) {
        return ply_fail(cursor, "its vertices have no positions; they need x, y and z");
    }
    for (size_t k = 0; k < sizeof colours / sizeof colours[0]; k++) {
        if (ply_assign(header->vertices, colours[k], PLY_FIRST_COLOUR)) {
            const ply_property *red = ply_scalar_named(header->vertices, colours[k][0]);
            header->has_real_colours = red->type->kind == PLY_REAL;
            return true;
        }
    }
    return ply_fail(cursor, "its vertices have no colours; save it with the vertex properties red, "
                            "green and blue");
}

/* Leaves the cursor at the first byte of the data. */
static inline bool ply_parse_header(ply_cursor *cursor, ply_header *header) {
    memset(header, 0, sizeof *header);
    if (!ply_first_line(cursor)) {
        return false;
    }
    /* Where lines end with CR alone, an LF after the header is a byte of the data. */
    ply_cursor line_end = *cursor;
    ply_skip_blanks(&line_end);
    header->has_crlf = ply_accept(&line_end, "\r\n");
    const bool has_lone_cr = !header->has_crlf && ply_accept(&line_end, "\r");

    if (!ply_declarations(cursor, header)) {
        return false;
    }
    if (has_lone_cr && header->format != PLY_ASCII) {
        ply_accept(cursor, "\r");
    } else {
        ply_next_line(cursor);
    }
    return ply_find_fields(cursor, header);
}

#endif
