/* A reader of coloured points from PLY files: ASCII, or binary in either byte order. Other
 * properties and elements, such as normals and faces, are checked and passed over. */
#ifndef PLY_H
#define PLY_H

#include <math.h>
#include <stdlib.h>

#include "ply_header.h"
#include "points.h"

/* Beyond this a coordinate counts as infinite, so that no sum of a few can overflow. */
#define PLY_LARGEST_COORDINATE 1e300

typedef struct {
    size_t count;
    coloured_point *points; /* the caller frees it */
    size_t unplaced;        /* further vertices, left out for a NaN or infinite coordinate */
    double full_scale;      /* what white was in the file: 1, 255 or 65535 */
    char message[PLY_MESSAGE_SIZE]; /* why reading failed, or after a success a warning */
} ply_cloud;

typedef enum { PLY_READ, PLY_CUT_SHORT, PLY_INVALID } ply_outcome;

static inline ply_outcome ply_binary_value(ply_cursor *cursor, ply_format format,
                                           const ply_type *type, double *value) {
    if (ply_bytes_left(cursor) < type->size) {
        return PLY_CUT_SHORT;
    }
    uint64_t bits = 0;
    for (size_t k = 0; k < type->size; k++) {
        bits = bits << 8 | cursor->at[format == PLY_BIG_ENDIAN ? k : type->size - 1 - k];
    }
    cursor->at += type->size;

    const uint64_t sign = (uint64_t)1 << (8 * type->size - 1);
    if (type->kind == PLY_REAL && type->size == sizeof(float)) {
        const uint32_t narrow_bits = (uint32_t)bits;
        float narrow;
        memcpy(&narrow, &narrow_bits, sizeof narrow);
        *value = narrow;
    } else if (type->kind == PLY_REAL) {
        memcpy(value, &bits, sizeof *value);
    } else if (type->kind == PLY_SIGNED && (bits & sign)) {
        /* Two's complement. */
        *value = -(double)((~bits & (sign - 1)) + 1);
    } else {
        *value = (double)bits;
    }
    return PLY_READ;
}

/* C libraries spell NaN and infinity in several ways, and not all read each other's. */
static inline bool ply_is_not_finite(ply_word word) {
    static const char *const spellings[] = {"nan",     "nan(ind)", "inf",   "infinity",
                                            "1.#qnan", "1.#ind",   "1.#inf"};
    if (word.start[0] == '-' || word.start[0] == '+') {
        word.start++;
        word.length--;
    }
    /* Microsoft's pads them to the precision with zeros. */
    while (word.length > 0 && word.start[word.length - 1] == '0') {
        word.length--;
    }
    for (size_t k = 0; k < sizeof spellings / sizeof spellings[0]; k++) {
        if (ply_is(word, spellings[k])) {
            return true;
        }
    }
    return false;
}

static inline bool ply_number(ply_word word, double *value) {
    if (ply_is_not_finite(word)) {
        *value = NAN;
        return true;
    }
    const ply_string string = ply_string_of(word, PLY_WORD_SIZE - 1);
    char *end;
    *value = strtod(string.text, &end);
    return (size_t)(end - string.text) == word.length;
}

static inline bool ply_fits(double value, const ply_type *type) {
    if (type->kind == PLY_REAL) {
        return true;
    }
    const double span = ldexp(1, 8 * (int)type->size);
    const double least = type->kind == PLY_SIGNED ? -span / 2 : 0;
    return value == floor(value) && value >= least && value < least + span;
}

static inline ply_outcome ply_text_value(ply_cursor *cursor, const ply_property *property,
                                         const ply_type *type, double *value) {
    const ply_word word = ply_next_word(cursor);
    /* Writers are lax about types, which does no harm in a value that is not used. */
    const bool is_used = property->field != PLY_UNUSED || type == property->length_type;
    if (word.length > 0 && ply_number(word, value) && (!is_used || ply_fits(*value, type))) {
        return PLY_READ;
    }
    if (ply_bytes_left(cursor) == 0 && (word.length == 0 || !ply_number(word, value))) {
        return PLY_CUT_SHORT;
    }
    const ply_string name = ply_shown(property->name);
    const ply_string shown = ply_shown(word);
    if (word.length == 0) {
        ply_fail(cursor, "line %zu ends before its %s; mend that line or the header", cursor->line,
                 name.text);
    } else {
        ply_fail(cursor, "line %zu has \"%s\" for %s, which is no %s; mend that line or the header",
                 cursor->line, shown.text, name.text, type->name);
    }
    return PLY_INVALID;
}

static inline ply_outcome ply_value(ply_cursor *cursor, ply_format format,
                                    const ply_property *property, const ply_type *type,
                                    double *value) {
    return format == PLY_ASCII ? ply_text_value(cursor, property, type, value)
                               : ply_binary_value(cursor, format, type, value);
}

static inline ply_outcome ply_skip_list(ply_cursor *cursor, ply_format format,
                                        const ply_property *list) {
    double length = 0;
    ply_outcome outcome = ply_value(cursor, format, list, list->length_type, &length);
    if (outcome == PLY_READ && length < 0) {
        const ply_string name = ply_shown(list->name);
        ply_fail(cursor, "a list of %s has the length %.0f; check the header's types and format",
                 name.text, length);
        return PLY_INVALID;
    }
    /* Each item takes a byte or more, so an absurd length soon meets the end. */
    for (size_t k = 0; outcome == PLY_READ && (double)k < length; k++) {
        double item;
        outcome = ply_value(cursor, format, list, list->type, &item);
    }
    return outcome;
}

/* One vertex, face or the like. As text it is one line. */
static inline ply_outcome ply_record(ply_cursor *cursor, ply_format format,
                                     const ply_element *element, double fields[PLY_FIELDS]) {
    if (format == PLY_ASCII) {
        ply_skip_empty_lines(cursor);
    }
    for (size_t k = 0; k < element->property_count; k++) {
        const ply_property *property = &element->properties[k];
        double value = 0;
        const ply_outcome outcome =
            property->length_type ? ply_skip_list(cursor, format, property)
                                  : ply_value(cursor, format, property, property->type, &value);
        if (outcome != PLY_READ) {
            return outcome;
        }
        if (property->field != PLY_UNUSED) {
            fields[property->field] = value;
        }
    }
    if (format == PLY_ASCII && ply_next_word(cursor).length > 0) {
        ply_fail(cursor, "line %zu has more values than the header declares; mend one of them",
                 cursor->line);
        return PLY_INVALID;
    }
    return PLY_READ;
}

static inline bool ply_add_point(ply_cursor *cursor, const double fields[PLY_FIELDS],
                                 ply_cloud *cloud) {
    coloured_point point;
    for (int axis = 0; axis < 3; axis++) {
        if (!(fabs(fields[axis]) <= PLY_LARGEST_COORDINATE)) {
            cloud->unplaced++;
            return true;
        }
        point.position[axis] = fields[axis];
    }
    for (int channel = 0; channel < 3; channel++) {
        point.rgb[channel] = fields[PLY_FIRST_COLOUR + channel];
        if (!isfinite(point.rgb[channel])) {
            return ply_fail(cursor,
                            "the colour of vertex %zu is NaN or infinite; remove the vertex",
                            cloud->count + cloud->unplaced);
        }
    }
    cloud->points[cloud->count] = point;
    cloud->count++;
    return true;
}

/* The header's count is not trusted. A vertex takes a byte or more for each property, which bounds
 * how many the rest of the file can hold. */
static inline bool ply_make_room(ply_cursor *cursor, const ply_element *vertices,
                                 ply_cloud *cloud) {
    const size_t most = ply_bytes_left(cursor) / vertices->property_count + 1;
    const size_t room = vertices->count < most ? vertices->count : most;
    cloud->points = (coloured_point *)calloc(room, sizeof *cloud->points);
    return cloud->points || ply_fail(cursor, "out of memory for %zu points; use fewer", room);
}

static inline bool ply_records(ply_cursor *cursor, const ply_header *header,
                               const ply_element *element, ply_cloud *cloud) {
    /* Without properties there are no data, whatever the count. */
    const size_t count = element->property_count > 0 ? element->count : 0;
    for (size_t k = 0; k < count; k++) {
        double fields[PLY_FIELDS] = {0};
        const ply_outcome outcome = ply_record(cursor, header->format, element, fields);
        if (outcome == PLY_CUT_SHORT) {
            const ply_string name = ply_shown(element->name);
            return ply_fail(cursor,
                            "the file is cut short: it holds %zu of the %zu %s records that its "
                            "header declares; copy it again, or mend the header",
                            k, count, name.text);
        }
        if (outcome == PLY_INVALID) {
            return false;
        }
        if (element == header->vertices && !ply_add_point(cursor, fields, cloud)) {
            return false;
        }
    }
    return true;
}

/* What follows the last record shows whether the header described the data. */
static inline bool ply_check_end(ply_cursor *cursor, const ply_header *header) {
    if (header->format == PLY_ASCII && ply_bytes_left(cursor) == 0 && !isspace(cursor->at[-1])) {
        snprintf(cursor->message, PLY_MESSAGE_SIZE,
                 "the last line has no line end, so its last value may be cut short");
    }
    ply_skip_empty_lines(cursor);
    const size_t unread = ply_bytes_left(cursor);
    if (unread == 0) {
        return true;
    }
    if (header->format != PLY_ASCII && header->has_crlf) {
        return ply_fail(cursor,
                        "it has %zu bytes too many and CR LF line ends, as when binary data are "
                        "written as text; write or copy it in binary mode",
                        unread);
    }
    snprintf(cursor->message, PLY_MESSAGE_SIZE,
             "%zu bytes after the last record were not read; check the header's counts and types",
             unread);
    return true;
}

/* PLY does not say what white is, and the type does not settle it: floats run to 1 or to 255, and
 * 16 bits often hold 8 or 10. So this takes the least scale that holds every colour: 1, or that of
 * a whole number of bits from 8 to 16. */
static inline bool ply_scale_colours(ply_cursor *cursor, bool are_real, ply_cloud *cloud) {
    double least = cloud->points[0].rgb[0];
    double most = least;
    for (size_t k = 0; k < cloud->count; k++) {
        for (int channel = 0; channel < 3; channel++) {
            least = fmin(least, cloud->points[k].rgb[channel]);
            most = fmax(most, cloud->points[k].rgb[channel]);
        }
    }
    /* A writer's rounding errors may overshoot, by less than rounding to 8 bits takes back. */
    const double slack = 0.49 / 255;
    double scale = are_real ? 1 : 255;
    /* Floats that end just above 1 have overshot it. On a scale of 255 they would all be black. */
    const double darkest_white = 16;
    if (are_real && most >= darkest_white) {
        scale = 255;
    }
    while (scale >= 255 && scale < 65535 && most > scale * (1 + slack)) {
        scale = 2 * scale + 1;
    }
    if (least < -scale * slack || most > scale * (1 + slack)) {
        return ply_fail(cursor, "its colours run from %g to %g; scale them to 0 to 1, 255 or 65535",
                        least, most);
    }
    cloud->full_scale = scale;
    for (size_t k = 0; k < cloud->count; k++) {
        for (int channel = 0; channel < 3; channel++) {
            cloud->points[k].rgb[channel] *= 255 / scale;
        }
    }
    return true;
}

static inline bool ply_data(ply_cursor *cursor, const ply_header *header, ply_cloud *cloud) {
    if (!ply_make_room(cursor, header->vertices, cloud)) {
        return false;
    }
    for (size_t k = 0; k < header->element_count; k++) {
        if (!ply_records(cursor, header, &header->elements[k], cloud)) {
            return false;
        }
    }
    if (cloud->count == 0) {
        return ply_fail(cursor, "every vertex has a NaN or infinite coordinate; use another scan");
    }
    return ply_check_end(cursor, header) &&
           ply_scale_colours(cursor, header->has_real_colours, cloud);
}

/* A success has at least one point. On failure there is nothing to free. */
static inline bool ply_parse(const unsigned char *bytes, size_t size, ply_cloud *cloud) {
    memset(cloud, 0, sizeof *cloud);
    ply_cursor cursor = {bytes, bytes + size, 1, cloud->message};
    ply_header header;
    if (ply_parse_header(&cursor, &header) && ply_data(&cursor, &header, cloud)) {
        return true;
    }
    free(cloud->points);
    cloud->points = NULL;
    cloud->count = 0;
    return false;
}

#endif
