/* The eigenvectors of a symmetric N x N matrix that is not a learned Laplacian, by Jacobi's rotations. */
#ifndef JACOBI_H
#define JACOBI_H

#include <math.h>

#include "blocks.h"

static inline void rotate(double *x, double *y, size_t stride, double cosine, double sine) {
    for (size_t k = 0; k < N * stride; k += stride) {
        const double old = x[k];
        x[k] = cosine * old - sine * y[k];
        y[k] = sine * old + cosine * y[k];
    }
}

/* Leaves the eigenvalues, in no order, on the diagonal of `a`, and their vectors in the rows of `basis`. */
static inline void diagonalise(double a[N * N], double basis[N * N]) {
    for (size_t k = 0; k < N * N; k++) basis[k] = k / N == k % N;
    for (int sweep = 0, turns = 1; sweep < 50 && turns > 0; sweep++) {
        turns = 0;
        for (size_t p = 0; p < N; p++)
            for (size_t q = p + 1; q < N; q++) {
                if (fabs(a[p * N + q]) <= 1e-16 * (fabs(a[p * N + p]) + fabs(a[q * N + q]))) continue;
                const double angle = 0.5 * atan(2 * a[p * N + q] / (a[q * N + q] - a[p * N + p]));
                rotate(a + p * N, a + q * N, 1, cos(angle), sin(angle));
                rotate(a + p, a + q, N, cos(angle), sin(angle));
                rotate(basis + p * N, basis + q * N, 1, cos(angle), sin(angle));
                turns++;
            }
    }
}

#endif
