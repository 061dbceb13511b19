/* An answer against a list of true values. Each computed value needs a true one of its own, and
 * each required true value a computed one. In a cluster the nearest is not always the partner, so
 * this is a bipartite matching, grown along augmenting paths. */
#include "study/judge/judge.h"

#include <math.h>

enum { COMPUTED, TRUE_ONES, SIDES };

typedef struct {
    const Trial *trial;
    int64_t counts[SIDES];
    int64_t *partners[SIDES]; /* -1 for none */
    double *reach;            /* of each computed value */
    int64_t *queue, *parents;
} Matching;

/* `from` is on that side, and `to` on the other. */
static bool are_close(const Matching *m, int side, int64_t from, int64_t to) {
    const int64_t k = side == COMPUTED ? from : to;
    const TrueValue *truth = &m->trial->truth->values.at[side == COMPUTED ? to : from];
    const double complex gap = m->trial->answer->values[k] - truth->value;
    const double reach = m->reach[k] + truth->uncertainty;
    return fabs(creal(gap)) <= reach && cabs(gap) <= reach;
}

/* Finds `start` a partner, by a breadth-first search. All that had one still do. */
static bool augment(const Matching *m, int side, int64_t start) {
    int64_t *own = m->partners[side];
    int64_t *others = m->partners[!side];
    for (int64_t to = 0; to < m->counts[!side]; to++)
        m->parents[to] = -1;
    m->queue[0] = start;
    for (int64_t head = 0, tail = 1; head < tail; head++)
        for (int64_t to = 0; to < m->counts[!side]; to++) {
            if (m->parents[to] >= 0 || !are_close(m, side, m->queue[head], to))
                continue;
            m->parents[to] = m->queue[head];
            if (others[to] >= 0) {
                m->queue[tail++] = others[to];
                continue;
            }
            for (int64_t end = to; end >= 0;) {
                const int64_t from = others[end] = m->parents[end];
                const int64_t former = own[from];
                own[from] = end;
                end = former;
            }
            return true;
        }
    return false;
}

static Ruling match_all(const Matching *m) {
    const Truth *truth = m->trial->truth;
    const Answer *answer = m->trial->answer;
    int64_t missing = -1;
    for (int64_t j = 0; j < truth->values.count; j++)
        if (truth->values.at[j].is_required && !augment(m, TRUE_ONES, j) && missing < 0)
            missing = j;
    for (int64_t k = 0; k < answer->count; k++) {
        if (m->partners[COMPUTED][k] >= 0 || augment(m, COMPUTED, k))
            continue;
        bool is_true = false;
        for (int64_t j = 0; j < truth->values.count; j++)
            is_true |= are_close(m, COMPUTED, k, j);
        return rule_on_value(WRONG, answer->values[k],
                             is_true ? "is returned more often than it occurs"
                                     : "is not among the wanted eigenvalues");
    }
    /* By number, some of those that tie with the K-th are needed, whichever they are. */
    const bool is_short =
        request_is_by_number(&m->trial->task->request) && answer->count < truth->wanted;
    for (int64_t j = 0; is_short && missing < 0; j++)
        missing = m->partners[TRUE_ONES][j] < 0 ? j : -1;
    if (missing >= 0)
        return rule_on_value(WRONG, truth->values.at[missing].value, "is missing");
    return (Ruling){RIGHT, NULL};
}

Ruling check_against_values(const Trial *trial) {
    const TrueValues *values = &trial->truth->values;
    const int64_t all = trial->answer->count + values->count;
    int64_t *indices = must_allocate(3 * all + 1, sizeof *indices);
    const Matching matching = {
        .trial = trial,
        .counts = {trial->answer->count, values->count},
        .partners = {indices, indices + trial->answer->count},
        .reach = must_allocate(trial->answer->count, sizeof(double)),
        .parents = indices + all,
        .queue = indices + 2 * all,
    };
    for (int64_t k = 0; k < all; k++)
        indices[k] = -1;
    for (int64_t k = 0; k < trial->answer->count; k++)
        matching.reach[k] =
            fmax(trial_error(trial, k),
                 tie_width(trial->task) * trial_size(trial, trial->answer->values[k]));
    const Ruling ruling = match_all(&matching);
    free(matching.reach);
    free(indices);
    return ruling;
}
