/* The domains solve side by side. Each sums its updates of the top in rows of its own, and gets a
 * copy of the top's solution there. */
#include "frontal/factors.h"

#include "support/parallel.h"

#include <string.h>

typedef struct {
    const Factors *factors;
    Narrow b, x, work;
    bool is_wide[MOST_DOMAINS + 1]; /* that domain's rows of b have more than their first half */
} Solve;

/* For rows that depend on the domains from `first` to `last`. */
static SolveKind kind_of(const Solve *solve, int first, int last) {
    bool is_wide = false;
    for (int domain = first; domain <= last; domain++)
        is_wide |= solve->is_wide[domain];
    return solve->factors->is_complex ? SOLVE_COMPLEX : is_wide ? SOLVE_REAL : SOLVE_HALF_REAL;
}

static bool has_second_half(const double *row) {
    bool is_used = false;
    for (int k = NARROW / 2; k < NARROW; k++)
        is_used |= row[k] != 0;
    return is_used;
}

static int top_rows(const Factors *factors) {
    return factors->tree->n - factors->domain_first[factors->tree->domains];
}

int64_t factors_work_rows(const Factors *factors) {
    return factors->tree->n + (int64_t)factors->tree->domains * top_rows(factors);
}

/* The top's own rows, or a domain's copy of them. */
static Narrow top_of(const Solve *solve, int domain) {
    const Factors *factors = solve->factors;
    const int rows = top_rows(factors);
    const int64_t first =
        factors->tree->n + (domain < factors->tree->domains ? domain : -1) * (int64_t)rows;
    return (Narrow){solve->b.kernel, rows, false, narrow_row(solve->work, first)};
}

static bool forward_task(void *context, int domain, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    Solve *solve = context;
    const Factors *factors = solve->factors;
    const Tree *tree = factors->tree;
    const Narrow top = top_of(solve, domain);
    bool is_wide = false;
    for (int k = factors->domain_first[domain]; k < factors->domain_first[domain + 1]; k++) {
        const double *row = narrow_row(solve->b, factors->equation[k]);
        memcpy(narrow_row(solve->work, k), row, sizeof(double[NARROW]));
        is_wide = is_wide || has_second_half(row);
    }
    solve->is_wide[domain] = is_wide;
    if (domain < tree->domains)
        narrow_zero(top);
    for (int other = 0; domain == tree->domains && other < tree->domains; other++)
        narrow_add(1, top_of(solve, other), 1, top);
    solve->b.kernel->forward(factors->fronts + tree->domain_start[domain],
                             tree->domain_start[domain + 1] - tree->domain_start[domain],
                             kind_of(solve, domain < tree->domains ? domain : 0, domain),
                             solve->work.data);
    return true;
}

static bool backward_task(void *context, int domain, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Solve *solve = context;
    const Factors *factors = solve->factors;
    const Tree *tree = factors->tree;
    if (domain < tree->domains)
        memcpy(top_of(solve, domain).data, top_of(solve, tree->domains).data,
               (size_t)top_rows(factors) * sizeof(double[NARROW]));
    solve->b.kernel->backward(factors->fronts + tree->domain_start[domain],
                              tree->domain_start[domain + 1] - tree->domain_start[domain],
                              kind_of(solve, 0, tree->domains), solve->work.data);
    for (int k = factors->domain_first[domain]; k < factors->domain_first[domain + 1]; k++)
        memcpy(narrow_row(solve->x, factors->unknown[k]), narrow_row(solve->work, k),
               sizeof(double[NARROW]));
    return true;
}

void factors_solve(const Factors *factors, Narrow b, Narrow x, double *work) {
    const int domains = factors->tree->domains;
    Solve solve = {factors, b, x, b, {false}};
    rfeast_error unused;
    solve.work.data = work;
    parallel_for(domains, parallel_threads(), forward_task, &solve, &unused);
    forward_task(&solve, domains, 0, &unused);
    backward_task(&solve, domains, 0, &unused);
    parallel_for(domains, parallel_threads(), backward_task, &solve, &unused);
}
