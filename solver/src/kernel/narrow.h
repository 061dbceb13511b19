/* Narrow panels: a few vectors side by side, and their products with blocks. The work is shared
 * among threads by rows. */
#ifndef RFEAST_NARROW_H
#define RFEAST_NARROW_H

#include "dense/block.h"
#include "kernel/narrow_kernel.h"

/* Its vectors are called lanes. Lanes that are not in use hold zeros. */
typedef struct {
    const NarrowKernel *kernel;
    int rows;
    bool is_complex;
    double *data;
} Narrow;

static inline int narrow_lanes(bool is_complex) {
    return is_complex ? NARROW / 2 : NARROW;
}

static inline double *narrow_row(Narrow x, int64_t row) {
    return x.data + row * NARROW;
}

/* The transpose, as a view: row i of the panel is column i of the block. */
static inline Block narrow_transpose(Narrow x) {
    const int lanes = narrow_lanes(x.is_complex);
    return (Block){lanes, x.rows, lanes, x.is_complex, x.data};
}

/* The entries are left unset. */
bool narrow_create(Narrow *x, const NarrowKernel *kernel, int rows, bool is_complex,
                   rfeast_error *error);
void narrow_free(Narrow *x);

void narrow_zero(Narrow x);

/* Real entries of mean 0 and variance 1, in the first `lanes`. */
void narrow_random(Narrow x, int lanes, Random *random);

/* Between the columns of a block and the first lanes, which have the same field and rows. Packing
 * clears the other lanes. */
void narrow_pack(Block from, Narrow to);
void narrow_unpack(Narrow from, Block to);

/* y = alpha x + beta y */
void narrow_add(double complex alpha, Narrow x, double beta, Narrow y);

/* The Frobenius norm. */
double narrow_norm(Narrow x);

/* y = matrix x */
void narrow_multiply(const Sparse *matrix, Narrow x, Narrow y);

/* The same, plus y itself if `adds`. */
void narrow_multiply_onto(const Sparse *matrix, Narrow x, bool adds, Narrow y);

/* c = v^H x, for as many lanes as c has columns. */
bool narrow_project(Block v, Narrow x, Block c, rfeast_error *error);

/* x -= v c */
bool narrow_subtract(Block v, Block c, Narrow x, rfeast_error *error);

enum { MOST_UPDATES = 8 };

/* x = -v c, plus x itself if it `keeps`. */
typedef struct {
    Block c;
    Narrow x;
    bool keeps;
} NarrowUpdate;

/* Up to MOST_UPDATES of those, in one pass through v. */
bool narrow_subtract_all(Block v, int count, const NarrowUpdate *updates, rfeast_error *error);

/* gram = x^H y, for as many lanes as that square block has. */
bool narrow_gram(Narrow x, Narrow y, Block gram, rfeast_error *error);

/* x = x t, where t is square. */
bool narrow_transform(Narrow x, Block t, rfeast_error *error);

/* y = a sparse random embedding of x. Its rows are NARROW_SPREAD bands of at most WIDEST_BAND. */
void narrow_sketch(Random random, Narrow x, Narrow y);

#endif
