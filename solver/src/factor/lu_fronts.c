/* The copy of multifrontal factors L D U into the panel kernel's layout, which has L D and U by
 * rows. The zeros that the fronts store are left out. */
#include "factor/lu.h"

/* The first pass only counts, since `values` is NULL. */
typedef struct {
    const Factors *factors;
    const LuPattern *pattern;
    const LuValues *values;
    int64_t *next; /* in each list: k is row k of L D, and 2n - 1 - k is row k of U */
} Copy;

static void put(const Copy *copy, int list, int step, double complex value) {
    if (value == 0)
        return;
    const int64_t place = copy->next[list]++;
    if (copy->values) {
        copy->pattern->index[place] = copy->factors->unknown[step];
        copy->values->entries[place] = value;
    }
}

static void copy_front(const Copy *copy, const FrontFactors *front) {
    enum { WIDTH = NARROW / 2 };
    const Factors *factors = copy->factors;
    const int last_list = 2 * factors->tree->n - 1;
    const double complex *lower = (const double complex *)front->lower;
    const double complex *upper = (const double complex *)front->upper;
    const double complex *inverses = (const double complex *)front->inverse;
    for (int first = 0; first < front->pivots; first += WIDTH) {
        const int width = min_int(WIDTH, front->pivots - first);
        const int step = front->first + first;
        double complex pivots[WIDTH];
        for (int j = 0; j < width; j++) {
            pivots[j] = 1 / inverses[2 * (first + j)];
            if (copy->values)
                copy->values->inverse_pivots[step + j] = inverses[2 * (first + j)];
        }
        for (int i = first + 1; i < front->order; i++) {
            const int row = factors_step_at(factors, front->rows[i]);
            const int column = factors_step_at(factors, front->columns[i]);
            for (int j = 0; j < min_int(width, i - first); j++) {
                put(copy, row, step + j, *lower++ * pivots[j]);
                put(copy, last_list - step - j, column, conj(*upper++));
            }
        }
    }
}

static void copy_fronts(const Copy *copy) {
    for (int f = 0; f < copy->factors->tree->fronts; f++)
        copy_front(copy, &copy->factors->fronts[f]);
}

bool lu_from_fronts(const Factors *factors, LuPattern *pattern, LuValues *values,
                    rfeast_error *error) {
    const int n = factors->tree->n;
    if (!lu_pattern_create(pattern, n, error))
        return false;
    for (int k = 0; k < n; k++) {
        pattern->equation[k] = factors->equation[k];
        pattern->unknown[k] = factors->unknown[k];
    }
    int64_t *start = pattern->start;
    copy_fronts(&(Copy){factors, pattern, NULL, start + 1});
    for (int list = 0; list < 2 * n; list++)
        start[list + 1] += start[list];
    const int64_t entries = start[2 * (int64_t)n];
    pattern->index = allocate_unset(entries, sizeof *pattern->index, error);
    if (!pattern->index || !lu_values_create(values, pattern, error))
        return false;
    /* Each list's start moves on to the next one's, and is then put back. */
    copy_fronts(&(Copy){factors, pattern, values, start});
    for (int list = 2 * n - 1; list >= 0; list--)
        start[list] = list > 0 ? start[list - 1] : 0;
    return true;
}
