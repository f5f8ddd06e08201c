/* Checks a header of vvc_tables with the name t, as C or as C++. It prints the entries that the
 * distinct kernels take. */
#include "t.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../examples_c/integer_transform.h"

#define REQUIRE(condition) ((condition) ? (void)0 : (puts("not true: " #condition), exit(1)))

static kernel kernel_of(int log2_width, int log2_height, int mode, int member, int axis) {
    const int log2_side = axis == 0 ? log2_width : log2_height;
    const int side = 1 << log2_side;
    const kernel found = {t_kernel(1 << log2_width, 1 << log2_height, mode, member, axis),
                          log2_side, side < t_KEPT_ROWS ? side : t_KEPT_ROWS};
    REQUIRE(found.entries != NULL && (uintptr_t)found.entries % 32 == 0);
    return found;
}

/* Gives its entries, or 0 if it was seen before. */
static size_t check_kernel(kernel k) {
    static kernel seen[16 * 68 * 8];
    static size_t seen_count = 0;
    const int n = 1 << k.log2_side;
    const size_t size = (size_t)(k.rows * n);
    for (size_t other = 0; other < seen_count; other++) {
        if (seen[other].entries == k.entries) {
            return 0;
        }
        REQUIRE(seen[other].log2_side != k.log2_side ||
                memcmp(seen[other].entries, k.entries, size * sizeof(int16_t)) != 0);
    }
    seen[seen_count++] = k;
    for (int a = 0; a < k.rows; a++) {
        for (int b = 0; b < k.rows; b++) {
            double product = 0;
            for (int v = 0; v < n; v++) {
                REQUIRE(abs(k.entries[a * n + v]) < 1 << (t_BITS - 1));
                product += k.entries[a * n + v] * k.entries[b * n + v];
            }
            REQUIRE(fabs(product / (n << 2 * t_SHIFT) - (a == b)) < 3.0 / (1 << t_SHIFT));
        }
    }
    return size;
}

/* A lone coefficient goes to pixels and back through VVC's passes, at 10 bits. */
static void check_passes(const integer_transform *t) {
    const int width = 1 << t->across.log2_side;
    int32_t coefficients[32 * 32] = {0};
    int32_t pixels[32 * 32];
    coefficients[width + 2] = 4000;
    inverse(t, 10, coefficients, pixels);
    forward(t, 10, pixels, coefficients);
    REQUIRE(abs(coefficients[width + 2] - 4000) < 200 && abs(coefficients[0]) < 200);
}

int main(void) {
    size_t entries = 0;
    for (int shape = 0; shape < 16; shape++) {
        for (int mode = 0; mode <= 67; mode++) {
            for (int member = 0; member < 4; member++) {
                const integer_transform t = {
                    kernel_of(2 + shape / 4, 2 + shape % 4, mode, member, 0),
                    kernel_of(2 + shape / 4, 2 + shape % 4, mode, member, 1), t_SHIFT};
                entries += check_kernel(t.across) + check_kernel(t.down);
                check_passes(&t);
            }
        }
    }
    REQUIRE(t_kernel(16, 4, 18, 0, 0) == t_kernel(4, 16, 50, 0, 1));
    REQUIRE(t_kernel(8, 8, 18, 0, 0) != t_kernel(8, 8, 18, 0, 1));
    REQUIRE(!t_kernel(64, 4, 0, 0, 0) && !t_kernel(4, 5, 0, 0, 0) && !t_kernel(4, 4, 68, 0, 0));
    REQUIRE(!t_kernel(-4, 4, 0, 0, 0) && !t_kernel(4, 4, -1, 0, 0) && !t_kernel(4, 4, 0, 0, 2));
    REQUIRE(t_MEMBERS == 1 || !t_kernel(4, 4, 0, 4, 0));
    /* VVC's shifts for 8 x 16 at 10 bits, each less what the kernels' scale lacks. */
    const int lack = 6 - t_SHIFT;
    REQUIRE(t_FORWARD_SHIFT_ACROSS(3, 10) == 4 - lack && t_FORWARD_SHIFT_DOWN(4) == 10 - lack);
    REQUIRE(t_INVERSE_SHIFT_DOWN == 7 - lack && t_INVERSE_SHIFT_ACROSS(10) == 10 - lack);
    printf("%zu\n", entries);
    return 0;
}
