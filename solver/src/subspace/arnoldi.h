/* A block Krylov decomposition S V = V H + V+ C of the shift-invert operator, with the restarts of
 * Stewart's Krylov-Schur method. In the inner product of a definite B it is the block Lanczos
 * method, with full reorthogonalization. */
#ifndef RFEAST_ARNOLDI_H
#define RFEAST_ARNOLDI_H

#include "dense/schur_form.h"
#include "operator/shift_invert.h"

typedef struct {
    Filter *filter;
    bool uses_b; /* for the inner product; H is then Hermitian */
    int lanes;   /* the block size */
    int size;    /* columns of V */
    int width;   /* columns of V+: the lanes, less those that the space has no room for */
    int coupled; /* C is zero before this column */
    Block v;     /* V, V+ and room to grow */
    Block h;     /* H over C, in a square of the same room */
    Narrow next; /* B V+ */
    Narrow work;
} Arnoldi;

/* It is safe to free after a failure. */
bool arnoldi_create(Arnoldi *arnoldi, Filter *filter, bool uses_b, int lanes, rfeast_error *error);
void arnoldi_free(Arnoldi *arnoldi);

/* Makes room for so many columns of V and V+. Those that are never used cost no memory. */
bool arnoldi_reserve(Arnoldi *arnoldi, int columns, rfeast_error *error);

static inline Block arnoldi_h(const Arnoldi *arnoldi) {
    return block_rows(block_columns(arnoldi->h, 0, arnoldi->size), 0, arnoldi->size);
}

static inline Block arnoldi_c(const Arnoldi *arnoldi) {
    return block_rows(block_columns(arnoldi->h, 0, arnoldi->size), arnoldi->size, arnoldi->width);
}

/* Locks V, by taking C as zero, and goes on from the vectors in `work`. Creates their coordinates
 * in V and the new V+. */
bool arnoldi_begin(Arnoldi *arnoldi, Block *coordinates, rfeast_error *error);

/* V+ joins V. There must be room for `lanes` more columns. */
bool arnoldi_step(Arnoldi *arnoldi, rfeast_error *error);

/* Keeps the first `kept` Schur vectors, and hands back the memory of the others and of `work` if
 * `releases`. */
bool arnoldi_truncate(Arnoldi *arnoldi, const SchurForm *form, int kept, bool releases,
                      rfeast_error *error);

/* The root mean square of |(sigma B - A)(V H + V+ C) z - B V z| over the Schur vectors z from
 * `first` on, from random sums of them. */
bool arnoldi_measure_error(Arnoldi *arnoldi, const SchurForm *form, int first, Random *random,
                           double *size, rfeast_error *error);

#endif
