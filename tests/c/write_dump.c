/* Writes the residuals of a PGM image as a dump, in 16 shapes with horizontal and vertical
 * prediction. Usage: write_dump IMAGE FORMAT >FILE, where FORMAT is records, or for bare 8 x 4
 * blocks, raw, swapped, wide, float or text. */
#include "../../examples_c/pgm.h"

static const char *format;

static void put_16_bits(int value, bool is_swapped) {
    putchar(value >> (is_swapped ? 8 : 0) & 0xff);
    putchar(value >> (is_swapped ? 0 : 8) & 0xff);
}

static void put(int value) {
    if (strcmp(format, "text") == 0) {
        printf("%7d\n", value);
    } else if (strcmp(format, "wide") == 0) {
        fwrite(&(int32_t){value}, 4, 1, stdout);
    } else if (strcmp(format, "float") == 0) {
        fwrite(&(float){(float)value}, 4, 1, stdout);
    } else {
        put_16_bits(value, strcmp(format, "swapped") == 0);
    }
}

int main(int argc, char **argv) {
    pgm_image image;
    if (argc != 3 || !pgm_read(argv[1], &image)) {
        return 2;
    }
    format = argv[2];
    const bool has_heads = strcmp(format, "records") == 0;
    for (int k = 0; k < (has_heads ? 3000 : 100); k++) {
        const int width = has_heads ? 4 << k % 4 : 8;
        const int height = has_heads ? 4 << k / 4 % 4 : 4;
        const bool is_vertical = k / 16 % 2;
        const size_t left = 1 + (size_t)k * 37 % (image.width - 33);
        const size_t top = 1 + (size_t)k * 101 % (image.height - 33);
        const int head[4] = {width, height, is_vertical ? 50 : 18, 22 + 5 * (k / 32 % 3)};
        for (int field = 0; has_heads && field < 4; field++) {
            put(head[field]);
        }
        for (size_t y = top; y < top + (size_t)height; y++) {
            for (size_t x = left; x < left + (size_t)width; x++) {
                const int prediction =
                    is_vertical ? pgm_row(&image, top - 1)[x] : pgm_row(&image, y)[left - 1];
                put((has_heads ? 4 : 1) * (pgm_row(&image, y)[x] - prediction));
            }
        }
    }
    free(image.pixels);
    return 0;
}
