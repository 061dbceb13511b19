/* Pencils of order 500 to 3000 through every kind of request, against their exact spectra. Every
 * other case is solved again after a change that must keep its answer, and roughly its cost.
 *
 *     test-large [CASES [FIRST-SEED]]
 *
 * A wrong answer fails the run. So does declining more than one in a hundred, or a change that
 * multiplies the count of operations by more than MOST_MEAN_GROWTH in the geometric mean. Times are
 * only printed. A single case also prints its plan. */
#include "inspect.h"
#include "large_families.h"

#include <stdio.h>

static const double MOST_MEAN_GROWTH = 2.5;

/* Of the eigenvalues' size, and of the spectrum's. */
static const double ACCURACY = 1e-8;

typedef enum {
    DISK,
    ELLIPSE,
    RECTANGLE,
    INTERVAL,
    FAR_BOX,
    NEAREST,
    RIGHTMOST,
    LEFTMOST,
    LARGEST,
    FAR_LINE,
    HALF_LINE,
    LOWEST,
    HIGHEST,
    ABOVE,
    RANKED,
    KINDS
} Kind;

static const char *const KIND_NAMES[] = {"disk",          "ellipse",      "rectangle", "interval",
                                         "far rectangle", "nearest",      "rightmost", "leftmost",
                                         "largest",       "far interval", "half-line", "lowest",
                                         "highest",       "above",        "ranked"};

/* In the units of the unchanged pencil. */
typedef struct {
    Kind kind;
    int count;
    double complex center;
    double radius;
    double edge, side, far; /* a region with one near side holds side * (Re z - edge) >= 0 */
    rfeast_which which;
    rfeast_transform transform;
} Question;

typedef struct {
    int right, declined, wrong;
    int changes;
    double log_growth, log_time, most_time;
} Tally;

static int compare_numbers(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

/* A little past the count-th least of |z - center|, or with a side, of -side Re z. */
static double quantile(const Large *drawn, double complex center, double side, int count) {
    double *keys = calloc((size_t)drawn->finite, sizeof *keys);
    assert_non_null(keys);
    for (int k = 0; k < drawn->finite; k++)
        keys[k] = side != 0 ? -side * creal(drawn->truth[k]) : cabs(drawn->truth[k] - center);
    qsort(keys, (size_t)drawn->finite, sizeof *keys, compare_numbers);
    const double key = keys[count - 1] + 0.3 * (keys[count] - keys[count - 1]) + 1e-6;
    free(keys);
    return key;
}

/* A null space of hundreds is wanted only by an exact ranking, since all its copies cost m^3. */
static Question draw_question(const Large *drawn, bool has_null_space, Random *random) {
    Question q = {.kind = (Kind)pick(random, drawn->is_real ? KINDS : FAR_LINE),
                  .count = 1 + (int)pow(pick(random, 12) ? 60 : 330, draw(random)),
                  .side = has_null_space || pick(random, 2) ? 1 : -1,
                  .far = 1e6,
                  .which = (rfeast_which[]){RFEAST_LARGEST_MODULUS, RFEAST_SMALLEST_MODULUS,
                                            RFEAST_LARGEST_REAL, RFEAST_SMALLEST_REAL,
                                            RFEAST_BOTH_ENDS}[pick(random, 5)],
                  .transform = (rfeast_transform)pick(random, 4)};
    if ((q.kind == LEFTMOST && has_null_space) ||
        (q.kind == LARGEST && drawn->finite < drawn->model.n))
        q.kind = RIGHTMOST;
    if ((q.kind == LOWEST && has_null_space) ||
        (drawn->is_buckling && (q.kind == LOWEST || q.kind == HIGHEST)))
        q.kind = ABOVE;
    q.count = q.kind == RANKED ? 1 + q.count % 20 : min_int(q.count, drawn->finite / 4);
    const int first = has_null_space ? drawn->finite * 2 / 3 : 0;
    q.center = drawn->truth[first + pick(random, drawn->finite - first)] + 1e-4 * draw(random);
    q.center = q.kind == INTERVAL || pick(random, 2) ? creal(q.center) : q.center;
    q.radius = quantile(drawn, q.center, 0, q.count);
    q.edge = -q.side * quantile(drawn, 0, q.side, q.count);
    if (q.kind == ABOVE)
        q.edge = has_null_space || drawn->is_buckling ? 0 : creal(q.center) - 0.5;
    return q;
}

static rfeast_region *region_of(const Question *q, double unit) {
    const rfeast_complex center = complex_to_api(unit * q->center);
    const double r = unit * q->radius;
    const double far = q->kind == HALF_LINE ? INFINITY : unit * q->far;
    const double ends[] = {q->side > 0 ? unit * q->edge : -far, q->side > 0 ? far : unit * q->edge};
    rfeast_region *region = NULL;
    if (q->kind <= ELLIPSE)
        rfeast_region_ellipse(center, r, q->kind == DISK ? r : r / 3, &region, NULL);
    else if (q->kind == RECTANGLE)
        rfeast_region_rectangle((rfeast_complex){center.re - r, center.im - r / 2},
                                (rfeast_complex){center.re + r, center.im + r / 2}, &region, NULL);
    else if (q->kind == INTERVAL)
        rfeast_region_interval(center.re - r, center.re + r, &region, NULL);
    else if (q->kind == FAR_BOX)
        rfeast_region_rectangle((rfeast_complex){ends[0], -far}, (rfeast_complex){ends[1], far},
                                &region, NULL);
    else if (q->kind == FAR_LINE || q->kind == HALF_LINE)
        rfeast_region_interval(ends[0], ends[1], &region, NULL);
    else if (q->kind == NEAREST)
        rfeast_region_nearest(q->count, center, &region, NULL);
    else if (q->kind == RIGHTMOST)
        rfeast_region_rightmost(q->count, &region, NULL);
    else if (q->kind == LEFTMOST)
        rfeast_region_leftmost(q->count, &region, NULL);
    else if (q->kind == LARGEST)
        rfeast_region_largest(q->count, &region, NULL);
    else if (q->kind == HIGHEST)
        rfeast_region_highest(q->count, &region, NULL);
    else if (q->kind == RANKED)
        rfeast_region_ranked(q->count, q->which, q->transform,
                             q->transform ? center : (rfeast_complex){0, 0}, 1, &region, NULL);
    else
        rfeast_region_lowest_above(q->count, q->kind == ABOVE ? unit * q->edge : -INFINITY, &region,
                                   NULL);
    assert_non_null(region);
    return region;
}

/* SciPy's rules, written out anew. Smaller is better. */
static double rank_of(const Question *q, double complex z) {
    const double x = creal(z);
    const double sigma = creal(q->center);
    const double images[] = {x, 1 / (x - sigma), x / (x - sigma), (x + sigma) / (x - sigma)};
    if (q->kind == NEAREST)
        return cabs(z - q->center);
    if (q->kind == LARGEST)
        return -cabs(z);
    if (q->kind != RANKED)
        return q->kind == HIGHEST || q->kind == RIGHTMOST ? -x
               : q->kind == ABOVE && !(x > q->edge)       ? INFINITY
                                                          : x;
    const double image =
        q->which < RFEAST_LARGEST_REAL ? fabs(images[q->transform]) : images[q->transform];
    return q->which % 2 ? image : -image;
}

/* Marks the true eigenvalue of each pair, and says whether each has one. */
static bool match(const Large *drawn, const rfeast_result *result, bool *is_taken) {
    for (int64_t k = 0; k < rfeast_result_count(result); k++) {
        const double complex value = complex_from_api(rfeast_result_pair(result, k)->value);
        int nearest = -1;
        for (int j = 0; j < drawn->finite; j++)
            if (!is_taken[j] && (nearest < 0 || squared_modulus(drawn->truth[j] - value) <
                                                    squared_modulus(drawn->truth[nearest] - value)))
                nearest = j;
        if (nearest < 0 ||
            cabs(drawn->truth[nearest] - value) > ACCURACY * (cabs(value) + drawn->unit))
            return false;
        is_taken[nearest] = true;
    }
    return true;
}

static const char *check_region(const Large *drawn, const Region *region, const bool *is_taken) {
    for (int j = 0; j < drawn->finite; j++) {
        const double complex z = drawn->truth[j];
        const double slack = ACCURACY * (cabs(z) + drawn->unit);
        if (is_taken[j] && !region_reaches(region, z, slack))
            return "an eigenvalue lies outside";
        if (!is_taken[j] && region_reaches(region, z, 0) && region_distance(region, z) < -slack)
            return "an eigenvalue is missing";
    }
    return NULL;
}

/* The first `count` ranks of those taken must be the first of all. Ties have equal true values. */
static bool has_first(const Large *drawn, const Question *q, double sign, int count,
                      const bool *is_taken) {
    double *ranks = calloc(2 * (size_t)drawn->finite, sizeof *ranks);
    assert_non_null(ranks);
    double *taken = ranks + drawn->finite;
    for (int j = 0; j < drawn->finite; j++) {
        ranks[j] = sign * rank_of(q, drawn->truth[j] / drawn->unit);
        taken[j] = is_taken[j] ? ranks[j] : INFINITY;
    }
    qsort(ranks, (size_t)drawn->finite, sizeof *ranks, compare_numbers);
    qsort(taken, (size_t)drawn->finite, sizeof *ranks, compare_numbers);
    bool has = true;
    for (int k = 0; k < count; k++)
        has &= taken[k] <= ranks[k] + ACCURACY * fabs(ranks[k]);
    /* Any more must tie with the last. */
    for (int k = count; k < drawn->finite && q->kind != RANKED && isfinite(taken[k]); k++)
        has &= taken[k] <= ranks[count - 1] + ACCURACY * (1 + fabs(ranks[count - 1]));
    free(ranks);
    return has;
}

static const char *find_large_fault(const Large *drawn, const Question *q,
                                    const rfeast_region *asked, const rfeast_result *result) {
    bool *is_taken = calloc((size_t)drawn->finite, sizeof *is_taken);
    assert_non_null(is_taken);
    const bool has_two_ends = q->kind == RANKED && q->which == RFEAST_BOTH_ENDS;
    const int low = has_two_ends ? q->count / 2 : 0;
    const char *fault = match(drawn, result, is_taken) ? NULL : "a value is no eigenvalue";
    if (!fault && asked->count == 0)
        fault = check_region(drawn, &asked->region, is_taken);
    else if (!fault && !(has_first(drawn, q, 1, q->count - low, is_taken) &&
                         has_first(drawn,
                                   &(Question){.kind = RANKED,
                                               .center = q->center,
                                               .which = q->which,
                                               .transform = q->transform},
                                   -1, low, is_taken)))
        fault = "they are not the first";
    else if (!fault && q->kind == RANKED && rfeast_result_count(result) != q->count)
        fault = "the count is not exact";
    else if (!fault && q->kind != RANKED && q->kind != LARGEST)
        fault = check_region(drawn, &rfeast_result_region(result)->region, is_taken);
    free(is_taken);
    return fault ? fault
           : largest_backward_error(&drawn->model, result) > MOST_BACKWARD_ERROR
               ? "a vector is poor"
               : NULL;
}

static void print_line(const char *line, void *context) {
    (void)context;
    puts(line);
}

/* Returns the statistics of a right answer, and else zeros. */
static rfeast_statistics ask(const Large *drawn, const Question *q, const rfeast_options *options,
                             const char *name, Tally *tally) {
    rfeast_region *asked = region_of(q, drawn->unit);
    rfeast_result *result = NULL;
    rfeast_error error;
    rfeast_statistics statistics = {0};
    const bool has_answer =
        model_try(&drawn->model, asked, options, &result, &error) == RFEAST_OK &&
        rfeast_result_status(result) == RFEAST_CONVERGED;
    const char *fault = has_answer ? find_large_fault(drawn, q, asked, result)
                        : result   ? rfeast_result_message(result)
                                   : error.message;
    *(!has_answer ? &tally->declined : fault ? &tally->wrong : &tally->right) += 1;
    if (fault)
        printf("seed %llu, %s, %s: %s: %s\n", (unsigned long long)options->seed, name,
               KIND_NAMES[q->kind], has_answer ? "WRONG" : "declined", fault);
    else
        statistics = *rfeast_result_statistics(result);
    rfeast_result_free(result);
    rfeast_region_free(asked);
    return statistics;
}

/* A factorization of these pencils costs about as much as a few blocks of solves. */
static double operations_of(rfeast_statistics statistics) {
    return (double)statistics.solves + 32.0 * (double)statistics.factorizations + 100;
}

static void run_case(uint64_t seed, bool explains, Tally *families, Tally *changes) {
    const int family = (int)(seed % (uint64_t)LARGE_COUNT);
    Random random = random_start(seed, STREAM_TRACE);
    Large drawn = large_draw(family, &random);
    Question q = draw_question(&drawn, drawn.finite > 1 && drawn.truth[1] == 0, &random);
    rfeast_options options = rfeast_options_default();
    options.seed = seed;
    options.threads = 1 + (pick(&random, 8) == 0);
    options.explain = explains ? print_line : NULL;
    const rfeast_statistics before =
        ask(&drawn, &q, &options, LARGE_NAMES[family], &families[family]);
    const bool is_far = q.kind == FAR_BOX || q.kind == FAR_LINE;
    const Change change = is_far && pick(&random, 2) ? FARTHER : (Change)pick(&random, FARTHER);
    /* These two add an eigenvalue that is infinite, or is to working accuracy. */
    const bool spoils_largest = q.kind == LARGEST && (change == MASSLESS || change == PENALISED);
    if (before.threads > 0 && pick(&random, 2) && !spoils_largest) {
        Tally *tally = &changes[change];
        large_change(&drawn, change, &random);
        q.far = change == FARTHER ? 1e20 : q.far;
        const rfeast_statistics after = ask(&drawn, &q, &options, CHANGE_NAMES[change], tally);
        const double slowdown = after.seconds_total / before.seconds_total;
        tally->changes += after.threads > 0;
        tally->log_growth +=
            after.threads > 0 ? log(operations_of(after) / operations_of(before)) : 0;
        tally->log_time += after.threads > 0 ? log(slowdown) : 0;
        if (slowdown > tally->most_time && slowdown > 10)
            printf("seed %llu: %.0f times slower after %s\n", (unsigned long long)seed, slowdown,
                   CHANGE_NAMES[change]);
        tally->most_time = fmax(tally->most_time, slowdown);
    }
    large_free(&drawn);
}

int main(int argc, char **argv) {
    const long cases = argc > 1 ? strtol(argv[1], NULL, 10) : 60;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
    Tally *tallies = calloc((size_t)LARGE_COUNT + CHANGES, sizeof *tallies);
    Tally all = {0};
    if (!tallies)
        return EXIT_FAILURE;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (long k = 0; k < cases; k++)
        run_case(first + (uint64_t)k, cases == 1, tallies, tallies + LARGE_COUNT);
    puts("| Family | Right | Declined | Wrong |\n|---|--:|--:|--:|");
    for (int k = 0; k < LARGE_COUNT + CHANGES; k++) {
        const Tally *t = &tallies[k];
        const double count = fmax(1, t->changes);
        if (k == LARGE_COUNT)
            puts("\n| Change | Right | Declined | Wrong | Operations, after / before | Time | "
                 "Worst time |\n"
                 "|---|--:|--:|--:|--:|--:|--:|");
        printf("| %s | %d | %d | %d |",
               k < LARGE_COUNT ? LARGE_NAMES[k] : CHANGE_NAMES[k - LARGE_COUNT], t->right,
               t->declined, t->wrong);
        if (k >= LARGE_COUNT)
            printf(" %.2f | %.2f | %.1f |", exp(t->log_growth / count), exp(t->log_time / count),
                   t->most_time);
        puts("");
        all.right += t->right;
        all.declined += t->declined;
        all.wrong += t->wrong + (exp(t->log_growth / count) > MOST_MEAN_GROWTH);
    }
    free(tallies);
    return all.right == 0 || all.wrong > 0 || 100 * all.declined > all.right;
}
