#include "verify/seams.h"

#include "dense/cholesky.h"
#include "verify/errors.h"
#include "verify/merge.h"
#include "verify/standing.h"

/* Pairs whose bound is above this are made orthogonal. A lower one would take in many more. */
static const double ORTHOGONALITY = 1e-9;

/* Vectors of earlier parts are copied so many at a time. */
enum { GATHERED = 64 };

/* Items of one part, and those of earlier parts that they may not be orthogonal to. */
typedef struct {
    int *own, *others;
    int own_count, other_count;
    bool *is_listed;
} Seam;

static void find_seam(const Result *result, int part, double largest_error, Seam *seam) {
    const ResultItem *items = result->items;
    seam->own_count = seam->other_count = 0;
    for (int j = 0; j < result->count; j++) {
        bool is_near = false;
        for (int step = -1; step <= 1 && items[j].part == part; step += 2)
            for (int i = j + step; i >= 0 && i < result->count; i += step) {
                const double allowed =
                    ORTHOGONALITY * fabs(items[i].pair.value.re - items[j].pair.value.re);
                if (allowed > items[j].pair.error + largest_error)
                    break;
                if (items[i].part >= part || items[i].part == PART_TRIANGULAR ||
                    allowed > items[j].pair.error + items[i].pair.error)
                    continue;
                is_near = true;
                if (!seam->is_listed[i])
                    seam->others[seam->other_count++] = i;
                seam->is_listed[i] = true;
            }
        if (is_near)
            seam->own[seam->own_count++] = j;
    }
    for (int k = 0; k < seam->other_count; k++)
        seam->is_listed[seam->others[k]] = false;
}

static Block vector_of(const Result *result, int item) {
    return block_columns(result->parts[result->items[item].part].vectors, result->items[item].index,
                         1);
}

static void gather(const Result *result, const int *items, Block to) {
    for (int k = 0; k < to.columns; k++)
        block_copy(vector_of(result, items[k]), block_columns(to, k, 1));
}

/* Takes the others out of x, and makes it B-orthonormal again. */
static bool orthogonalize(Run *run, const Result *result, const Seam *seam, Block x,
                          bool *is_independent, rfeast_error *error) {
    Block image = {0};
    Block others = {0};
    Block small = {0};
    bool ok =
        block_create(&image, x.rows, x.columns, x.is_complex, error) &&
        block_create(&others, x.rows, min_int(GATHERED, seam->other_count), x.is_complex, error) &&
        block_create(&small, max_int(GATHERED, x.columns), x.columns, x.is_complex, error) &&
        pencil_multiply(&run->workspace, MATRIX_B, x, image, error);
    for (int first = 0; first < seam->other_count && ok; first += GATHERED) {
        const Block some = block_columns(others, 0, min_int(GATHERED, seam->other_count - first));
        gather(result, seam->others + first, some);
        block_project(some, image, block_rows(small, 0, some.columns));
        block_multiply(-1, some, block_rows(small, 0, some.columns), 1, x);
    }
    if (ok) {
        /* The new x is orthogonal to what it lost, so the old image serves. */
        const Block gram = block_rows(small, 0, x.columns);
        block_project(x, image, gram);
        ok = cholesky_factor(gram, is_independent, error);
        if (ok && *is_independent)
            block_solve_right(gram, x);
    }
    block_free(&image);
    block_free(&others);
    block_free(&small);
    return ok;
}

static bool has_passed(const Run *run, const Candidates *set) {
    for (int k = 0; k < set->pairs.count; k++) {
        const Standing standing = standing_of(run, set, k);
        if (!standing.has_converged && !standing.is_at_floor)
            return false;
    }
    return true;
}

static bool close_seam(Run *run, Result *result, const Seam *seam, rfeast_error *error) {
    Candidates set = {0};
    bool is_sound = false;
    bool ok = candidates_create(&set, run->pencil->n, seam->own_count,
                                vector_of(result, seam->own[0]).is_complex, error);
    for (int k = 0; k < seam->own_count && ok; k++)
        set.pairs.values[k] = result->items[seam->own[k]].pair.value.re;
    if (ok)
        gather(result, seam->own, set.pairs.vectors);
    ok = ok && orthogonalize(run, result, seam, set.pairs.vectors, &is_sound, error) &&
         candidates_measure(&set, &run->workspace, error);
    if (ok)
        errors_estimate_definite(&set);
    is_sound = ok && is_sound && has_passed(run, &set);
    for (int k = 0; k < seam->own_count && is_sound; k++) {
        rfeast_pair *pair = &result->items[seam->own[k]].pair;
        block_copy(block_columns(set.pairs.vectors, k, 1), vector_of(result, seam->own[k]));
        pair->residual = set.assessments[k].residual.paper;
        pair->flags |= pair->residual > run->options.tolerance ? RFEAST_PAIR_AT_FLOOR : 0;
    }
    result->is_b_orthonormal &= is_sound;
    if (!is_sound && result->status.code == STATUS_UNVERIFIED)
        status_set(&result->status, STATUS_NOT_CONVERGED,
                   "the vectors of the region's parts cannot be made B-orthonormal within "
                   "the tolerance; solve it in one part");
    candidates_free(&set);
    return ok;
}

bool seams_close(Run *run, Result *result, rfeast_error *error) {
    if (result->part_count < 2 || !result->is_b_orthonormal)
        return true;
    /* The pieces have placed the pairs already, so here only their residuals are judged. */
    run->region = region_ellipse(0, DBL_MAX, DBL_MAX);
    Seam seam = {.own = allocate(2 * (int64_t)result->count, sizeof *seam.own, error),
                 .is_listed = allocate(result->count, sizeof *seam.is_listed, error)};
    bool ok = seam.own && seam.is_listed;
    double largest_error = 0;
    for (int k = 0; k < result->count; k++)
        largest_error = fmax(largest_error, result->items[k].pair.error);
    for (int part = 1; part < result->part_count && ok && result->is_b_orthonormal; part++) {
        seam.others = seam.own + result->count;
        find_seam(result, part, largest_error, &seam);
        ok = seam.own_count == 0 || close_seam(run, result, &seam, error);
    }
    free(seam.own);
    free(seam.is_listed);
    return ok;
}
