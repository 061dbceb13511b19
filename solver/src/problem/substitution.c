#include "problem/substitution.h"

#include "kernel/kernel.h"
#include "pencil/row_ratios.h"
#include "support/parallel.h"

#include <float.h>
#include <string.h>

/* A pivot a_ii - lambda b_ii is zero within this many roundings of its terms. */
static const double PIVOT_ROUNDINGS = 4;

/* At a zero pivot, an equation that holds to this part of its size is taken as satisfied. It is a
 * tenth of the default tolerance, since a vector of the core is no more accurate. */
static const double SATISFIED = 1e-11;

/* Entries are scaled down before their squares could overflow. */
static const double LARGEST_ENTRY = 1e60;

/* The core may have the eigenvalue too. Its last pivot can then be a product of roundings, which
 * would swamp the solution with the core's own vector. So the shift moves by as much as changes no
 * row by more than this many roundings. If that is singular, it moves by the larger rows' scale. */
static const double SHIFT_ROUNDINGS = 8;

/* The core's system is inconsistent, and the eigenvalue defective, if the first solve leaves a
 * residual above SATISFIED times the right side, and the second is longer than STAGNATION times the
 * first. The two are then about equal, while a regular system gives eps times its condition. */
static const double STAGNATION = 0.01;

enum { MOST_SHIFTS = 4, MOST_SOLVES = 3 };

bool substitution_start(Substitution *work, const Triangular *form, double budget,
                        Progress *progress, rfeast_error *error) {
    *work = (Substitution){.form = form, .budget = budget, .progress = progress, .factored = NAN};
    work->x = allocate(form->a->n, sizeof *work->x, error);
    return work->x != NULL;
}

void substitution_free(Substitution *work) {
    free(work->x);
    if (!work->form->b)
        sparse_free(&work->terms[1]);
    factors_free(&work->factors);
    tree_free(&work->tree);
}

/* Row `position` of (A - lambda B) x, over the positions from `first` on. *size is the sum of those
 * entries' moduli. */
static double complex row_product(const Substitution *work, int position, int first,
                                  double complex value, double *size) {
    const Triangular *form = work->form;
    const Sparse *const matrices[] = {form->a, form->b};
    const int i = form->unknown[position];
    double complex sum = !form->b && position >= first ? -value * work->x[position] : 0;
    *size = 0;
    for (int which = 0; which < 2 && matrices[which]; which++)
        for (int64_t p = matrices[which]->start[i]; p < matrices[which]->start[i + 1]; p++) {
            const int other = form->position[matrices[which]->column[p]];
            if (other < first || other > work->last)
                continue;
            const double complex entry = (which ? -value : 1) * sparse_value(matrices[which], p);
            sum += entry * work->x[other];
            *size += rough_modulus(entry);
        }
    return sum;
}

static void set_entry(Substitution *work, int position, double complex entry) {
    work->x[position] = entry;
    work->largest = fmax(work->largest, rough_modulus(entry));
    if (work->largest <= LARGEST_ENTRY)
        return;
    for (int k = position; k <= work->last; k++)
        work->x[k] /= work->largest;
    work->largest = 1;
}

/* Solves the rows from `from` down to `to`. Where a zero pivot meets an equation that does not
 * hold, the eigenvalue is defective, and the only vector starts at that row. */
static void substitute(Substitution *work, double complex value, int from, int to) {
    for (int position = from; position >= to; position--) {
        double size = 0;
        double complex entries[2];
        const double complex sum = row_product(work, position, position + 1, value, &size);
        work->x[position] = 0;
        if (sum == 0)
            continue;
        triangular_diagonal(work->form, position, entries);
        const double complex pivot = entries[0] - value * entries[1];
        work->has_spread = true;
        if (rough_modulus(pivot) > PIVOT_ROUNDINGS * DBL_EPSILON * rough_modulus(entries[0])) {
            set_entry(work, position, -sum / pivot);
        } else if (rough_modulus(sum) >
                   SATISFIED * (size + rough_modulus(entries[0])) * work->largest) {
            memset(work->x + position, 0, (size_t)(work->last - position + 1) * sizeof *work->x);
            work->x[position] = work->largest = 1;
            work->last = position;
            work->is_defective = true;
        }
    }
}

void substitution_from_core(Substitution *work, double complex value) {
    const Triangular *form = work->form;
    memset(work->x + form->end, 0, (size_t)(form->a->n - form->end) * sizeof *work->x);
    work->last = form->end - 1;
    work->has_spread = false;
    work->largest = 0;
    for (int k = form->first; k < form->end; k++)
        work->largest = fmax(work->largest, rough_modulus(work->x[k]));
    substitute(work, value, form->first - 1, 0);
}

static bool is_complex(const Triangular *form) {
    return form->a->im || (form->b && form->b->im);
}

static bool factor_core(Substitution *work, double complex value, rfeast_error *error) {
    const Triangular *form = work->form;
    if (work->factored == value)
        return true;
    if (!work->terms[0].start) {
        work->terms[0] = form->core[0];
        work->terms[1] = form->core[1];
        if ((!form->b && !sparse_identity(&work->terms[1], form->core[0].n, error)) ||
            !tree_create(&work->tree, work->terms, false, parallel_threads(), error))
            return false;
    }
    const RowRatios ratios = row_ratios(work->terms);
    const double scales[MOST_SHIFTS] = {ratios.least, ratios.low, ratios.typical, ratios.largest};
    for (int k = 0; k == 0 || (work->factors.is_singular && k < MOST_SHIFTS); k++) {
        const double offset = pow(SHIFT_ROUNDINGS, k + 1) * DBL_EPSILON * (cabs(value) + scales[k]);
        const FrontalMatrix matrix = {.terms = work->terms,
                                      .weights = {1, -value - offset},
                                      .is_complex = is_complex(form),
                                      .progress = work->progress};
        factors_free(&work->factors);
        if (!factors_create(&work->factors, &work->tree, &matrix, work->budget, error))
            return false;
    }
    work->factored = value;
    return !work->factors.is_singular || request_fail_as_singular(error);
}

/* The first lane gets minus the core's rows of (A - lambda B) x. Returns the backward error by
 * rows, which no penalty in another row can hide. */
static double find_core_residual(const Substitution *work, double complex value, Narrow residual) {
    const Triangular *form = work->form;
    double worst = 0;
    narrow_zero(residual);
    for (int k = form->first; k < form->end; k++) {
        double size = 0;
        const double complex sum = row_product(work, k, form->first, value, &size);
        const double ratio = sum == 0 ? 0 : rough_modulus(sum) / (size * work->largest);
        block_set(narrow_transpose(residual), 0, k - form->first, -sum);
        worst = isnan(ratio) ? INFINITY : fmax(worst, ratio);
    }
    return worst;
}

/* The core is not scaled here, so the solution is refined. */
static bool solve_core(Substitution *work, double complex value, rfeast_error *error) {
    const Triangular *form = work->form;
    Narrow step = {0};
    Scratch scratch = {0};
    bool ok = narrow_create(&step, kernel_choose()->narrow, form->end - form->first,
                            is_complex(form), error);
    double right_side = 0;
    double last_length = 0;
    for (int round = 0; ok; round++) {
        work->row_error = find_core_residual(work, value, step);
        right_side = round == 0 ? narrow_norm(step) : right_side;
        const bool is_unsolved = round == 1 && narrow_norm(step) > SATISFIED * right_side;
        const bool is_stable = work->row_error <= (round > 0 ? PIVOT_ROUNDINGS * DBL_EPSILON : 0);
        if ((is_stable && !is_unsolved) || round == MOST_SOLVES)
            break;
        ok = factor_core(work, value, error) &&
             scratch_reserve(&scratch, NARROW * factors_work_rows(&work->factors), error);
        if (ok)
            factors_solve(&work->factors, step, step, scratch.data);
        work->is_defective |= is_unsolved && narrow_norm(step) > STAGNATION * last_length;
        last_length = narrow_norm(step);
        for (int k = form->first; k < form->end && ok; k++) {
            work->x[k] += block_get(narrow_transpose(step), 0, k - form->first);
            work->largest = fmax(work->largest, rough_modulus(work->x[k]));
        }
    }
    narrow_free(&step);
    scratch_free(&scratch);
    return ok;
}

bool substitution_from_position(Substitution *work, int position, double complex value,
                                rfeast_error *error) {
    const Triangular *form = work->form;
    memset(work->x, 0, (size_t)form->a->n * sizeof *work->x);
    work->x[position] = work->largest = 1;
    work->last = position;
    work->row_error = 0;
    if (!form->is_coupled)
        return true;
    if (position >= form->end) {
        substitute(work, value, position - 1, form->end);
        if (!solve_core(work, value, error))
            return false;
    }
    substitute(work, value, min_int(position, form->first) - 1, 0);
    return true;
}
