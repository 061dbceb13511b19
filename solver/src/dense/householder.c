#include "dense/householder.h"

#include "dense/lapack_call.h"

/* Outside this range of lengths the squares lose digits, and LAPACK scales the column. */
static const double LEAST_LENGTH = 1e-140;
static const double MOST_LENGTH = 1e140;

static Reflector make_by_lapack(Block x, double *head) {
    double complex tau = 0;
    /* xLARFG cannot fail, and LAPACKE returns 0. */
    if (x.is_complex)
        LAPACKE_zlarfg_work(x.rows, as_complex(x.data), as_complex(x.data) + 1, 1, &tau);
    else
        LAPACKE_dlarfg_work(x.rows, x.data, x.data + 1, 1, (double *)&tau);
    *head = x.data[0];
    block_set(x, 0, 0, 1);
    return (Reflector){x.data, tau};
}

Reflector householder_make(Block x, double *head) {
    const Block tail = block_rows(x, 1, x.rows - 1);
    const double complex first = block_get(x, 0, 0);
    const double tail_square = creal(block_dot(tail, tail));
    const double length = sqrt(squared_modulus(first) + tail_square);
    if (!(tail_square > LEAST_LENGTH * LEAST_LENGTH && length < MOST_LENGTH))
        return make_by_lapack(x, head);
    *head = -copysign(length, creal(first));
    const double complex gap = first - *head;
    block_scale(conj(gap) / squared_modulus(gap), tail);
    block_set(x, 0, 0, 1);
    return (Reflector){x.data, -gap / *head};
}

void householder_store(Block x, double head) {
    block_zero(x);
    block_set(x, 0, 0, head);
}
