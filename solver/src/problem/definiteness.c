/* The quick test runs conjugate gradients on M x = p, where M is scaled to a unit diagonal and p is
 * random. While every curvature is positive, the residual is q(M) p for a polynomial with q(0) = 1
 * and positive roots. So it holds at least v^H p of each eigenvector v whose eigenvalue is not
 * positive, and a short residual leaves no room for one. */
#include "problem/definiteness.h"

#include "frontal/signs.h"
#include "support/parallel.h"

/* A number of variance 1 is below this once in 10^8 times. */
static const double SHORT_RESIDUAL = 1e-8;

/* Enough for a condition of about 150. Mass matrices of multilinear elements have up to 27. */
enum { MOST_STEPS = 160 };

/* Of each diagonal entry. It covers the rounding of a factorization with rows of thousands of
 * entries, which decides the signs of a singular matrix's last pivots. */
static const double DIAGONAL_SHIFT = 1e-12;

/* Sets the diagonal of sign times the matrix. Returns the most that it leaves possible. */
static Definiteness read_diagonal(const Sparse *matrix, double sign, double *diagonal) {
    Definiteness most = DEFINITE;
    for (int i = 0; i < matrix->n; i++) {
        const int64_t p = sparse_find(matrix, i, i);
        diagonal[i] = p < 0 ? 0 : sign * matrix->re[p];
        if (sparse_row_is_empty(matrix, i))
            most = DEFINITE_BUT_FOR_EMPTY_ROWS;
        else if (!(diagonal[i] > 0))
            return NOT_SHOWN;
    }
    return most;
}

typedef struct {
    const Sparse *matrix;
    double sign;
    const double *scale; /* 0 in an empty row */
    Block x, y;          /* x is scaled already */
    int tasks;
} Product;

static bool product_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Product *job = context;
    const Sparse *matrix = job->matrix;
    const int64_t n = matrix->n;
    for (int i = (int)(n * index / job->tasks); i < n * (index + 1) / job->tasks; i++) {
        double real = 0;
        double complex sum = 0;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1] && !matrix->im; p++)
            real += matrix->re[p] * job->x.data[matrix->column[p]];
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1] && matrix->im; p++)
            sum += sparse_value(matrix, p) * block_get(job->x, matrix->column[p], 0);
        block_set(job->y, i, 0, job->sign * job->scale[i] * (sum + real));
    }
    return true;
}

/* `vectors` has four columns. */
static bool converges(const Sparse *matrix, double sign, const double *scale, Block vectors) {
    const Block residual = block_columns(vectors, 0, 1);
    const Block direction = block_columns(vectors, 1, 1);
    Product job = {matrix,
                   sign,
                   scale,
                   block_columns(vectors, 2, 1),
                   block_columns(vectors, 3, 1),
                   parallel_tasks(16 * (double)matrix->start[matrix->n])};
    Random random = random_start(0, STREAM_PROBES);
    rfeast_error unused;
    block_random(residual, &random);
    for (int i = 0; i < matrix->n; i++)
        *block_at(residual, i, 0) *= scale[i] > 0;
    block_copy(residual, direction);
    double length = block_norm(residual);
    for (int step = 0; step < MOST_STEPS && length > SHORT_RESIDUAL; step++) {
        for (int i = 0; i < matrix->n; i++)
            block_set(job.x, i, 0, scale[i] * block_get(direction, i, 0));
        parallel_for(job.tasks, job.tasks, product_task, &job, &unused);
        const double curvature = creal(block_dot(direction, job.y));
        if (!(curvature > 0))
            return false;
        block_add(-length * length / curvature, job.y, residual);
        const double before = length;
        length = block_norm(residual);
        block_scale(pow(length / before, 2), direction);
        block_add(1, residual, direction);
    }
    return length <= SHORT_RESIDUAL;
}

bool definiteness_test_quickly(const Sparse *matrix, double sign, Definiteness *outcome,
                               rfeast_error *error) {
    Block vectors = {0};
    double *scale = allocate(matrix->n, sizeof *scale, error);
    const bool ok = scale && block_create(&vectors, matrix->n, 4, matrix->im != NULL, error);
    *outcome = ok ? read_diagonal(matrix, sign, scale) : NOT_SHOWN;
    for (int i = 0; i < matrix->n && *outcome != NOT_SHOWN; i++)
        scale[i] = scale[i] > 0 ? 1 / sqrt(scale[i]) : 0;
    if (*outcome != NOT_SHOWN && !converges(matrix, sign, scale, vectors))
        *outcome = NOT_SHOWN;
    block_free(&vectors);
    free(scale);
    return ok;
}

/* Creates sign D^-1/2 M D^-1/2, and beside it the identity. Where `diagonal` is 0 the row is empty.
 */
static bool normalize(const Sparse *matrix, double sign, const double *diagonal, Sparse terms[2],
                      rfeast_error *error) {
    if (!sparse_copy(&terms[0], matrix, error) || !sparse_identity(&terms[1], matrix->n, error))
        return false;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const double other = diagonal[matrix->column[p]];
            const double factor = other > 0 ? sign / sqrt(diagonal[i]) / sqrt(other) : 0;
            terms[0].re[p] *= factor;
            if (matrix->im)
                terms[0].im[p] *= factor;
        }
    return true;
}

/* Of M + shift I, where an empty row gets a 1. Without a shift, the signs must be beyond rounding.
 */
static bool is_positive(const Tree *tree, Sparse terms[2], double shift, double budget,
                        bool *answer, rfeast_error *error) {
    const FrontalMatrix sum = {
        .terms = terms, .weights = {1, 1}, .is_complex = terms[0].im != NULL, .is_hermitian = true};
    Factors factors = {0};
    for (int i = 0; i < tree->n; i++)
        terms[1].re[i] = sparse_row_is_empty(&terms[0], i) ? 1 : shift;
    bool ok = factors_create(&factors, tree, &sum, budget, error);
    *answer = ok && !factors.is_singular && factors.negatives == 0;
    ok = ok && (!*answer || shift > 0 || signs_are_certain(&factors, &sum, answer, error));
    factors_free(&factors);
    return ok;
}

bool definiteness_test_by_factors(const Sparse *matrix, double sign, double budget,
                                  Definiteness *outcome, rfeast_error *error) {
    Sparse terms[2] = {{0}};
    Tree tree = {0};
    double *diagonal = allocate(matrix->n, sizeof *diagonal, error);
    const Definiteness most = diagonal ? read_diagonal(matrix, sign, diagonal) : NOT_SHOWN;
    bool is_definite = false;
    bool is_semidefinite = false;
    const bool ok = diagonal && (most == NOT_SHOWN ||
                                 (normalize(matrix, sign, diagonal, terms, error) &&
                                  tree_create(&tree, terms, true, parallel_threads(), error) &&
                                  is_positive(&tree, terms, 0, budget, &is_definite, error) &&
                                  (is_definite || is_positive(&tree, terms, DIAGONAL_SHIFT, budget,
                                                              &is_semidefinite, error))));
    *outcome = is_definite ? most : is_semidefinite ? SEMIDEFINITE : NOT_SHOWN;
    tree_free(&tree);
    sparse_free(&terms[0]);
    sparse_free(&terms[1]);
    free(diagonal);
    return ok;
}
