/* ARPACK on (A - centre B)^-1 B with nev = s and ncv = 2s + 1, in real arithmetic where the problem
 * allows. KLU does the solves. */
#include "bench/contender.h"

#include <arpack/arpack.h>
#include <klu.h>

static const Problem *problem;
static int n, parts;

/* The last solve: eigenvalues of the operator, and vectors as ARPACK packs them. */
static int found;
static double complex *values;
static double *vectors;

typedef struct {
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} Factors;

void contender_load(const Problem *loaded, const char *variant) {
    (void)variant;
    problem = loaded;
    n = (int)problem->n;
    parts = problem->is_complex || problem->center.im != 0 ? 2 : 1;
}

/* KLU reads the rows as columns, so it factors the transpose, and its transposed solve is ours. */
static Factors factor_shifted(void) {
    const Rows *a = &problem->a_rows;
    const Rows *b = &problem->b_rows;
    int *start = must_allocate(n + 1, sizeof *start);
    int *column = must_allocate(a->start[n] + b->start[n], sizeof *column);
    double *entries = must_allocate(parts * (a->start[n] + b->start[n]), sizeof *entries);
    for (int i = 0, next = 0; i < n; start[++i] = next)
        for (int64_t p = a->start[i], q = b->start[i]; p < a->start[i + 1] || q < b->start[i + 1];
             next++) {
            const int64_t in_a = p < a->start[i + 1] ? a->column[p] : n;
            const int64_t in_b = q < b->start[i + 1] ? b->column[q] : n;
            const double complex value =
                (in_a <= in_b ? complex_of(a->value[p++]) : 0) -
                (in_b <= in_a ? complex_of(problem->center) * complex_of(b->value[q++]) : 0);
            column[next] = (int)(in_a < in_b ? in_a : in_b);
            for (int part = 0; part < parts; part++)
                entries[(int64_t)parts * next + part] = part ? cimag(value) : creal(value);
        }
    Factors factors = {0};
    klu_defaults(&factors.common);
    factors.symbolic = klu_analyze(n, start, column, &factors.common);
    factors.numeric = (parts == 2 ? klu_z_factor : klu_factor)(start, column, entries,
                                                               factors.symbolic, &factors.common);
    free(start);
    free(column);
    free(entries);
    return factors;
}

static void apply_operator(Factors *factors, const double *x, double *y) {
    const Rows *b = &problem->b_rows;
    for (int i = 0; i < n; i++) {
        double complex sum = 0;
        for (int64_t p = b->start[i]; p < b->start[i + 1]; p++)
            sum += parts == 2 ? complex_of(b->value[p]) * ((const double complex *)x)[b->column[p]]
                              : b->value[p].re * x[b->column[p]];
        if (parts == 2)
            ((double complex *)y)[i] = sum;
        else
            y[i] = creal(sum);
    }
    if (parts == 2)
        klu_z_tsolve(factors->symbolic, factors->numeric, n, 1, y, 0, &factors->common);
    else
        klu_tsolve(factors->symbolic, factors->numeric, n, 1, y, &factors->common);
}

/* ARPACK's arrays, under its own names. Those of type void hold real or complex numbers. */
typedef struct {
    int nev, ncv, lworkl, info;
    int iparam[11], ipntr[14];
    void *resid, *v, *workd, *workl, *workev;
    double *rwork;
    int *select;
} Arnoldi;

static void iterate(Arnoldi *w, Factors *factors) {
    for (int request = 0;;) {
        if (parts == 2)
            znaupd_c(&request, "I", n, "LM", w->nev, BENCH_TOLERANCE, w->resid, w->ncv, w->v, n,
                     w->iparam, w->ipntr, w->workd, w->workl, w->lworkl, w->rwork, &w->info);
        else
            dnaupd_c(&request, "I", n, "LM", w->nev, BENCH_TOLERANCE, w->resid, w->ncv, w->v, n,
                     w->iparam, w->ipntr, w->workd, w->workl, w->lworkl, &w->info);
        if (request != 1 && request != -1)
            return;
        double *work = w->workd;
        apply_operator(factors, work + (int64_t)parts * (w->ipntr[0] - 1),
                       work + (int64_t)parts * (w->ipntr[1] - 1));
    }
}

static void extract(Arnoldi *w) {
    const int room = w->nev + 1;
    values = must_allocate(room, sizeof *values);
    vectors = must_allocate((int64_t)parts * n * room, sizeof *vectors);
    double *split = must_allocate(2 * (int64_t)room, sizeof *split);
    if (parts == 2)
        zneupd_c(1, "A", w->select, values, (double complex *)vectors, n, 0, w->workev, "I", n,
                 "LM", w->nev, BENCH_TOLERANCE, w->resid, w->ncv, w->v, n, w->iparam, w->ipntr,
                 w->workd, w->workl, w->lworkl, w->rwork, &w->info);
    else
        dneupd_c(1, "A", w->select, split, split + room, vectors, n, 0, 0, w->workev, "I", n, "LM",
                 w->nev, BENCH_TOLERANCE, w->resid, w->ncv, w->v, n, w->iparam, w->ipntr, w->workd,
                 w->workl, w->lworkl, &w->info);
    found = w->iparam[4] < room ? w->iparam[4] : room;
    for (int k = 0; k < found && parts == 1; k++)
        values[k] = complex_of((rfeast_complex){split[k], split[room + k]});
    free(split);
}

bool contender_solve(void) {
    Factors factors = factor_shifted();
    const int nev = (int)problem->count;
    const int wanted = 2 * nev + 1 > 20 ? 2 * nev + 1 : 20;
    const int ncv = wanted < n ? wanted : n;
    const size_t size = (size_t)parts * sizeof(double);
    Arnoldi w = {.nev = nev,
                 .ncv = ncv,
                 .lworkl = 3 * ncv * ncv + 6 * ncv,
                 .iparam = {1, 0, 1000, 1, 0, 0, 1},
                 .resid = must_allocate(n, size),
                 .v = must_allocate((int64_t)n * ncv, size),
                 .workd = must_allocate(3 * (int64_t)n, size),
                 .workev = must_allocate(3 * (int64_t)ncv, size),
                 .rwork = must_allocate(ncv, sizeof(double)),
                 .select = must_allocate(ncv, sizeof(int))};
    w.workl = must_allocate(w.lworkl, size);
    if (factors.numeric)
        iterate(&w, &factors);
    if (factors.numeric && w.info >= 0)
        extract(&w);
    const bool ok = factors.numeric && w.info >= 0;
    void *const arrays[] = {w.resid, w.v, w.workd, w.workl, w.workev, w.rwork, w.select};
    for (int k = 0; k < LENGTH(arrays); k++)
        free(arrays[k]);
    (parts == 2 ? klu_z_free_numeric : klu_free_numeric)(&factors.numeric, &factors.common);
    klu_free_symbolic(&factors.symbolic, &factors.common);
    return ok;
}

bool contender_pair(int k, double complex *value, double complex *x) {
    if (k >= found)
        return false;
    *value = complex_of(problem->center) + 1 / values[k];
    /* The real routine keeps a conjugate couple in two columns, the first value's real and
     * imaginary part. */
    int first = 0;
    while (parts == 1 && first + (cimag(values[first]) != 0) < k)
        first += cimag(values[first]) != 0 ? 2 : 1;
    const double side =
        cimag(values[k]) == 0 || first + 1 > problem->count ? 0 : 1 - 2 * (k - first);
    const double *column = vectors + (int64_t)first * n;
    for (int64_t i = 0; i < n; i++)
        x[i] = parts == 2
                   ? ((const double complex *)vectors)[i + (int64_t)k * n]
                   : complex_of((rfeast_complex){column[i], side == 0 ? 0 : side * column[n + i]});
    return true;
}

const rfeast_statistics *contender_statistics(void) {
    return NULL;
}

void contender_reset(void) {
    free(values);
    free(vectors);
    values = NULL;
    vectors = NULL;
    found = 0;
}

bool contender_finish(void) {
    return true;
}
