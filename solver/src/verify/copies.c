#include "verify/copies.h"

#include "dense/qr.h"

/* Unit vectors with a smaller pivot have under half their digits of their own. */
static const double LEAST_PIVOT = 1e-8;

/* Scales within this ratio cannot bring independent vectors that close. */
static const double HARMLESS_RATIO = 1e4;

/* Values farther apart than this part of their scale are distinct, whatever their errors. */
static const double COPY_DISTANCE = 1e-10;

/* Lists the copies of pair `first`. Returns 0 if an earlier pair is one of them. */
static int list_copies(const Run *run, const Candidates *set, int first, int *members) {
    const double complex value = set->pairs.values[first];
    const double radius = COPY_DISTANCE * problem_scale_at(run->problem, value);
    int count = 0;
    for (int k = 0; k < set->pairs.count; k++)
        if (rough_modulus(set->pairs.values[k] - value) <=
            fmin(radius, set->assessments[k].error + set->assessments[first].error))
            members[count++] = k;
    return count > 0 && members[0] == first ? count : 0;
}

static bool check_copies(const Pencil *pencil, const Pairs *pairs, const int *members, int count,
                         bool *are_independent, rfeast_error *error) {
    Block x = {0};
    bool ok = block_create(&x, pencil->n, count, true, error);
    for (int j = 0; j < count && ok; j++)
        for (int i = 0; i < pencil->n; i++)
            block_set(x, i, j, pencil->column_scale[i] * pairs_entry(pairs, i, members[j]));
    ok = ok && qr_reduce(x, count, error);
    for (int j = 0; j < count && ok; j++)
        *are_independent &= cabs(block_get(x, j, j)) >=
                            LEAST_PIVOT * block_norm(block_rows(block_columns(x, j, 1), 0, j + 1));
    block_free(&x);
    return ok;
}

bool copies_are_independent(const Run *run, const Candidates *set, bool *are_independent,
                            rfeast_error *error) {
    *are_independent = true;
    if (set->pairs.count < 2 ||
        pencil_spread(run->pencil, run->pencil->column_scale) <= HARMLESS_RATIO)
        return true;
    int *members = allocate(set->pairs.count, sizeof *members, error);
    bool ok = members != NULL;
    for (int k = 0; k < set->pairs.count && ok && *are_independent; k++) {
        const int count = list_copies(run, set, k, members);
        ok = count < 2 ||
             check_copies(run->pencil, &set->pairs, members, count, are_independent, error);
    }
    free(members);
    return ok;
}
