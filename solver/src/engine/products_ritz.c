#include "engine/products_ritz.h"

#include "verify/ranked.h"
#include "verify/standing.h"

#include <float.h>
#include <string.h>

/* Residuals aim at this part of the tolerance, since those of locked vectors add up. */
static const double TOLERANCE_MARGIN = 0.1;

/* A round cannot resolve a theta that is so many times smaller than its largest. The large ones are
 * then locked first. */
static const double MOST_DOMINANCE = 1e4;

/* Where ties are returned, the level lies this part of the gap past the last value, and no less
 * than TIED_AIMS times the aim of its residual. An exact count can then tell the two sides apart.
 */
static const double GAP_PART = 0.02;
static const double TIED_AIMS = 1e3;

/* The due values may take this part of the columns that the locked ones leave. */
static const double DUE_PART = 0.6;

/* However large the norm, a tie takes no more than this part of the error that may pass. */
static const double MOST_TIE_PART = 0.1;

enum { EDGE_PLACES = 2 };

typedef struct {
    ProductsRitz *ritz;
    const Sequence *sequence;
    const Run *run;
    Ranked *order; /* room for all values */
} Survey;

static void list_values(ProductsRitz *ritz, const Sequence *sequence) {
    const Operator *op = sequence->op;
    const Block locked =
        block_rows(block_columns(sequence->h, 0, sequence->locked), 0, sequence->locked);
    for (int k = 0; k < sequence->size; k++) {
        const double complex theta = k < sequence->locked
                                         ? schur_value(locked, k)
                                         : schur_value(ritz->form.t, k - sequence->locked);
        const double complex value = operator_value(op, theta, 0);
        const double size = cabs(op->filter.degree > 0 ? value : theta);
        ritz->values[k] = (RitzValue){.theta = theta, .value = value, .gap = INFINITY};
        ritz->radius = fmax(ritz->radius, size);
    }
}

/* A solve's rounding is relative to theta, and a product's to the whole norm. */
static double tie_at(const Survey *survey, const RitzValue *own) {
    const Operator *op = survey->sequence->op;
    const ProductsRitz *ritz = survey->ritz;
    const double roundings = ranked_tie_roundings(op->pencil);
    if (op->is_inverted)
        return roundings * (cabs(own->value) + cabs(own->value - op->shift));
    return fmin(roundings *
                    (ritz->radius > 0 ? ritz->radius : survey->run->problem->ratios.typical),
                MOST_TIE_PART * ranked_largest_error(survey->run, own->value));
}

/* In the units of lambda. The paper's residual is about |r| / (|lambda| + 1). */
static double aim_at(const Survey *survey, double complex value, double largest) {
    const double size = ranked_size(survey->run->problem, value, largest);
    return TOLERANCE_MARGIN * survey->ritz->tolerance * (cabs(value) + fmin(1, size));
}

/* A locked value gives way only to one that is better by more than a tie. */
static void sort_by_rank(const Survey *survey, const Goal *half) {
    for (int k = 0; k < survey->sequence->size; k++) {
        const RitzValue *own = &survey->ritz->values[k];
        const double rank = k < survey->sequence->locked
                                ? goal_rank_range(half, own->value, tie_at(survey, own)).least
                                : goal_rank(half, own->value);
        survey->order[k] = (Ranked){isnan(rank) ? INFINITY : rank, k};
    }
    sort_ranked(survey->sequence->size, survey->order);
}

static double level_past(const Survey *survey, const Goal *half, const RitzValue *last) {
    const double radius =
        fmax(CLEARANCE * tie_at(survey, last), TIED_AIMS * aim_at(survey, last->value, INFINITY));
    const double tied = goal_rank_range(half, last->value, radius).most;
    for (int k = (int)half->count; k < survey->sequence->size; k++)
        if (survey->order[k].rank > tied && isfinite(survey->order[k].rank))
            return tied + GAP_PART * (survey->order[k].rank - tied);
    return tied;
}

static void choose_half(const Survey *survey, int index) {
    ProductsRitz *ritz = survey->ritz;
    const Goal half = goal_half(&survey->run->goal, index);
    const int size = survey->sequence->size;
    double level = -INFINITY;
    sort_by_rank(survey, &half);
    if (half.count > size || (half.count > 0 && isinf(survey->order[half.count - 1].rank))) {
        ritz->has_enough = false;
        level = INFINITY;
    } else if (half.count > 0) {
        const RitzValue *last = &ritz->values[survey->order[half.count - 1].index];
        ritz->tie = fmax(ritz->tie, tie_at(survey, last));
        level = half.is_exact ? goal_rank_range(&half, last->value, tie_at(survey, last)).least
                              : level_past(survey, &half, last);
    }
    for (int k = 0; k < size && isfinite(survey->order[k].rank); k++) {
        RitzValue *own = &ritz->values[survey->order[k].index];
        own->is_wanted |= k < half.count || (!half.is_exact && survey->order[k].rank <= level);
        own->gap = fmin(own->gap, k);
    }
    if (size > 0)
        ritz->edge = creal(
            ritz->values[survey->order[(int)fmin((double)half.count + EDGE_PLACES, size - 1)].index]
                .value);
    ritz->levels[index] = level;
    ritz->zones[index] = operator_zone(survey->sequence->op, &half, level);
}

static void measure_gaps(const Survey *survey) {
    const ProductsRitz *ritz = survey->ritz;
    const int last = goal_halves(&survey->run->goal) - 1;
    for (int index = 0; index <= last; index++)
        if (ritz->zones[index].shape == ZONE_PLANE ||
            (index == 0 && ritz->zones[index].shape == ZONE_EMPTY))
            return;
    const bool is_real = !survey->sequence->op->is_complex;
    for (RitzValue *own = ritz->values; own < ritz->values + survey->sequence->size; own++) {
        own->gap = INFINITY;
        for (int side = 0; side <= is_real; side++)
            for (int index = 0; index <= last; index++)
                own->gap = fmin(own->gap,
                                zone_gap(ritz->zones[index], side ? conj(own->theta) : own->theta));
    }
}

/* The wanted values of H that are nearest to the top, as many as there is room for. Returns the aim
 * of their residuals, in theta. */
static double choose_due(const Survey *survey) {
    ProductsRitz *ritz = survey->ritz;
    const Sequence *sequence = survey->sequence;
    double largest = 0;
    double dominant = 0;
    double top = 0;
    ritz->wanted = 0;
    for (int k = 0; k < sequence->size; k++) {
        const RitzValue *own = &ritz->values[k];
        largest = fmax(largest, own->is_wanted ? cabs(own->value) : 0);
        if (k < sequence->locked)
            continue;
        top = fmax(top, cabs(own->theta));
        dominant = fmax(dominant, own->is_wanted ? cabs(own->theta) : 0);
        if (own->is_wanted)
            survey->order[ritz->wanted++] = (Ranked){own->gap, k};
    }
    sort_ranked(ritz->wanted, survey->order);
    const double room = sequence_capacity(sequence) >= sequence->v.rows
                            ? INFINITY
                            : DUE_PART * (sequence_capacity(sequence) - sequence->locked);
    double aim = INFINITY;
    for (int k = 0, due = 0; k < ritz->wanted; k++) {
        RitzValue *own = &ritz->values[survey->order[k].index];
        own->is_due = due < room && (dominant < top || MOST_DOMINANCE * cabs(own->theta) >= top);
        due += own->is_due;
        aim = fmin(aim,
                   aim_at(survey, own->value, largest) * operator_slope(sequence->op, own->theta));
    }
    const bool is_plain = !sequence->op->is_inverted && sequence->op->filter.degree == 0;
    return fmax(aim, pencil_roundoff(sequence->op->pencil) * (is_plain ? ritz->radius : top));
}

/* Moves the values with is_first[k] to the front of the form, and the list with them. */
static bool reorder(ProductsRitz *ritz, const Sequence *sequence, bool *is_first, int *count,
                    rfeast_error *error) {
    const int active = ritz->form.t.rows;
    RitzValue *values = ritz->values + sequence->locked;
    for (int k = 0; k < active; k++)
        if (schur_starts_couple(ritz->form.t, k))
            is_first[k] = is_first[k + 1] = is_first[k] || is_first[k + 1];
    if (!schur_form_reorder(&ritz->form, is_first, count, error))
        return false;
    for (int k = 0, next = 0; k < active; k++)
        if (is_first[k]) {
            const RitzValue own = values[k];
            memmove(values + next + 1, values + next, (size_t)(k - next) * sizeof own);
            values[next++] = own;
        }
    return true;
}

double products_ritz_residual(const ProductsRitz *ritz, const Sequence *sequence, int k) {
    const Block c = sequence_c(sequence);
    double complex sum = 0;
    for (int j = 0; j < ritz->form.z.rows; j++)
        sum += block_get(c, 0, sequence->locked + j) * block_get(ritz->form.z, j, k);
    return cabs(sum);
}

static bool survey_values(const Survey *survey, bool *is_due, rfeast_error *error) {
    ProductsRitz *ritz = survey->ritz;
    const Sequence *sequence = survey->sequence;
    list_values(ritz, sequence);
    ritz->has_enough = true;
    ritz->tie = ritz->shortfall = 0;
    for (int index = 0; index < goal_halves(&survey->run->goal); index++)
        choose_half(survey, index);
    measure_gaps(survey);
    ritz->aim = fmax(choose_due(survey), DBL_MIN);
    for (int k = 0; k < ritz->form.t.rows; k++)
        is_due[k] = ritz->values[sequence->locked + k].is_due;
    if (!reorder(ritz, sequence, is_due, &ritz->due, error))
        return false;
    for (int k = 0; k < ritz->due; k++)
        ritz->shortfall =
            fmax(ritz->shortfall, log(products_ritz_residual(ritz, sequence, k) / ritz->aim));
    return ritz->due >= 0 ||
           FAIL(error, RFEAST_ERROR_NUMERICAL,
                "the wanted Ritz values are too close to the others to be split from them");
}

bool products_ritz_find(ProductsRitz *ritz, const Sequence *sequence, const Run *run,
                        rfeast_error *error) {
    const int active = sequence->size - sequence->locked;
    const Block h =
        block_rows(block_columns(sequence->h, sequence->locked, active), sequence->locked, active);
    free(ritz->values);
    ritz->values = allocate(sequence->size, sizeof *ritz->values, error);
    const Survey survey = {ritz, sequence, run, allocate(sequence->size, sizeof(Ranked), error)};
    bool *is_due = allocate(active, sizeof *is_due, error);
    const bool ok = ritz->values && survey.order && is_due &&
                    schur_form_create(&ritz->form, h, sequence->op->is_hermitian, error) &&
                    survey_values(&survey, is_due, error);
    free(survey.order);
    free(is_due);
    return ok;
}

void products_ritz_free(ProductsRitz *ritz) {
    schur_form_free(&ritz->form);
    free(ritz->values);
    ritz->values = NULL;
}

/* Creates the form's values in the order of their gaps, with the due ones first. */
static Ranked *order_by_gap(const ProductsRitz *ritz, const Sequence *sequence,
                            rfeast_error *error) {
    const int active = ritz->form.t.rows;
    Ranked *order = allocate(active, sizeof *order, error);
    for (int k = 0; order && k < active; k++)
        order[k] = (Ranked){k < ritz->due ? -INFINITY : ritz->values[sequence->locked + k].gap, k};
    if (order)
        sort_ranked(active, order);
    return order;
}

bool products_ritz_gap(const ProductsRitz *ritz, const Sequence *sequence, int k, double *gap,
                       rfeast_error *error) {
    Ranked *order = order_by_gap(ritz, sequence, error);
    const bool ok = order != NULL;
    *gap = ok ? order[k].rank : 0;
    free(order);
    return ok;
}

/* A reordering that fails leaves the due vectors where they are. */
bool products_ritz_sort(ProductsRitz *ritz, const Sequence *sequence, int *kept,
                        rfeast_error *error) {
    const int wish = *kept;
    Ranked *order = order_by_gap(ritz, sequence, error);
    bool *is_kept = allocate(ritz->form.t.rows, sizeof *is_kept, error);
    for (int k = 0; order && is_kept && k < wish; k++)
        is_kept[order[k].index] = true;
    const bool ok = order && is_kept && reorder(ritz, sequence, is_kept, kept, error);
    if (ok && *kept < 0)
        *kept = wish + (wish > 0 && schur_starts_couple(ritz->form.t, wish - 1));
    free(order);
    free(is_kept);
    return ok;
}
