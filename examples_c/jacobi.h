/* The eigenvectors of a symmetric N x N matrix that is not a learned Laplacian, by Jacobi's
 * rotations. */
#ifndef JACOBI_H
#define JACOBI_H

#include <math.h>

#include "blocks.h"

/* Convergence is quadratic, and takes about ten. */
enum { MOST_SWEEPS = 50 };

static inline void rotate(double *x, double *y, double cosine, double sine) {
    const double old_x = *x;
    *x = cosine * old_x - sine * *y;
    *y = sine * old_x + cosine * *y;
}

/* Makes a[p][q] zero, and turns the basis to match. Says whether there was anything to do. */
static inline bool annihilate(double a[N][N], double basis[N][N], size_t p, size_t q) {
    if (fabs(a[p][q]) <= 1e-16 * (fabs(a[p][p]) + fabs(a[q][q]))) {
        return false;
    }
    const double angle = 0.5 * atan(2 * a[p][q] / (a[q][q] - a[p][p]));
    const double cosine = cos(angle);
    const double sine = sin(angle);
    for (size_t k = 0; k < N; k++) {
        rotate(&a[p][k], &a[q][k], cosine, sine);
        rotate(&basis[p][k], &basis[q][k], cosine, sine);
    }
    for (size_t k = 0; k < N; k++) {
        rotate(&a[k][p], &a[k][q], cosine, sine);
    }
    return true;
}

/* Leaves the eigenvalues, in no order, on the diagonal of `a`, and their vectors in the rows of
 * `basis`. */
static inline void diagonalise(double a[N][N], double basis[N][N]) {
    for (size_t p = 0; p < N; p++) {
        for (size_t q = 0; q < N; q++) {
            basis[p][q] = p == q ? 1 : 0;
        }
    }
    bool has_turned = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_turned; sweep++) {
        has_turned = false;
        for (size_t p = 0; p < N; p++) {
            for (size_t q = p + 1; q < N; q++) {
                has_turned |= annihilate(a, basis, p, q);
            }
        }
    }
}

#endif
