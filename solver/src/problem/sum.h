/* T(z) = sum f_k(z) A_k, with all that is found once: its pattern, its order of elimination and its
 * structure. Once made, it is only read. */
#ifndef RFEAST_SUM_H
#define RFEAST_SUM_H

#include "frontal/tree.h"
#include "function/function.h"
#include "problem/request.h"

typedef struct {
    int n;
    /* The caller's terms whose matrices are not zero. Unknowns that no matrix has are constrained,
     * by a last term that is the identity on them. */
    Functions functions;
    Sparse *matrices;
    double *norms;  /* lower bounds on the 2-norms */
    double *ratios; /* as realization_create takes them */
    int constrained;
    Sparse constraint;
    int degree; /* the highest, or NO_POLYNOMIAL */
    bool has_callbacks;
    bool is_complex, is_hermitian; /* of any matrix, and of all */
    Sparse pattern[2]; /* the joint one and an empty one, as the factorization takes them */
    Tree tree;
    double memory_limit;
    double seconds;
} Sum;

/* Without `functions` it is the polynomial with these coefficients. It is safe to free after a
 * failure. */
bool sum_create(Sum *sum, int count, const Sparse *const *matrices, const Functions *functions,
                const Request *request, rfeast_error *error);
void sum_free(Sum *sum);

/* values[k] = f_k(z), and slopes[k] = f_k'(z) unless that is NULL. `scale` is as in function_slope.
 */
bool sum_evaluate(const Sum *sum, double complex z, double scale, double complex *values,
                  double complex *slopes, rfeast_error *error);

/* Whether f_k(conj z) = conj f_k(z) on a region, which must be its own mirror image for that. A
 * text has that symmetry if all its numbers are real, and a callback is tried on the boundary. */
bool sum_has_real_functions(const Sum *sum, const Region *region, bool *are_real,
                            rfeast_error *error);

/* Clears *is_real unless the callbacks have it at z. */
bool sum_is_real_at(const Sum *sum, double complex z, bool *is_real, rfeast_error *error);

#endif
