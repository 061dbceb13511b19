/* The paper's claims on time. */
#include "report/claims.h"
#include "report/timing.h"

#include <math.h>

/* "Almost the same" cost is within this factor, which leaves room for the noise of single runs. */
static const double COST_FACTOR = 1.5;

/* A trend needs this many problems. */
enum { LEAST_POINTS = 3 };

static double iteration_seconds(const Csv *timing, const Problem *problem, const char *method) {
    double sum = csv_has_column(timing, "iteration_seconds") ? 0 : NAN;
    for (int k = 0; k < LENGTH(T_RULES) && !isnan(sum); k++)
        sum += csv_number(timing, timing_row(timing, problem, method, T_RULES[k], ALL_THREADS),
                          "iteration_seconds");
    return sum;
}

void claim_iteration_cost(Table *table, const Results *results) {
    Tally tally = start_tally(results, 1);
    Range ratios = range_start();
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const double ratio = iteration_seconds(&results->timing, problem, "rfeast") /
                             iteration_seconds(&results->timing, problem, "bfeast");
        range_widen(&ratios, ratio);
        tally_case(&tally, !isnan(ratio), is_within_factor(ratio, 1, COST_FACTOR));
    }
    start_claim(table, "An iteration of RFEAST costs what one of BFEAST does", "almost the same");
    table_verdict(table, tally, "%.2f to %.2f times BFEAST's", ratios.low, ratios.high);
}

static double published_speedup(const Results *results, const char *problem) {
    return results_published(results, problem, "eig-seconds") /
           results_published(results, problem, "rfeast-seconds");
}

/* Sums for a least-squares line through log speed-up against log n. */
typedef struct {
    double count, x, y, xx, xy;
} Trend;

static void trend_add(Trend *trend, double n, double speedup) {
    const double x = log(n);
    const double y = log(speedup);
    if (!isnan(x + y))
        *trend = (Trend){trend->count + 1, trend->x + x, trend->y + y, trend->xx + x * x,
                         trend->xy + x * y};
}

static double trend_exponent(Trend t) {
    return t.count < LEAST_POINTS ? NAN
                                  : (t.count * t.xy - t.x * t.y) / (t.count * t.xx - t.x * t.x);
}

typedef struct {
    Range speedups;
    Trend trend;
} Published;

static Published read_published(const Results *results) {
    const Csv *paper = &results->published;
    Published published = {.speedups = range_start()};
    for (int row = -1; (row = csv_next(paper, row, (Where){{{"quantity", "n"}}})) >= 0;) {
        const double speedup = published_speedup(results, csv_text(paper, row, "problem"));
        range_widen(&published.speedups, speedup);
        trend_add(&published.trend, csv_number(paper, row, "value"), speedup);
    }
    return published;
}

/* A baseline that was cut off can only confirm a speed-up. */
void judge_lead(Table *table, const Results *results, Threads threads) {
    Tally faster = start_tally(results, 1);
    Range ours = range_start();
    bool has_bound = false;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const Speedup speedup = timing_speedup(&results->timing, problem, threads);
        const bool is_measured = speedup.is_bound ? speedup.ratio > 1 : !isnan(speedup.ratio);
        tally_case(&faster, is_measured, speedup.ratio > 1);
        range_widen(&ours, is_measured ? speedup.ratio : NAN);
        has_bound |= is_measured && speedup.is_bound;
    }
    table_verdict(table, faster, "%s%.1f to %.0f times, where it converges",
                  has_bound ? "at least " : "", ours.low, ours.high);
}

/* A trend needs whole times from one machine, so all are the reference's if one was cut off. */
static void judge_growth(Table *table, const Results *results) {
    bool is_stored = false;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));)
        is_stored |= timing_speedup(&results->timing, problem, ONE_THREAD).is_bound;
    const Csv *timing = is_stored ? &results->stored_timing : &results->timing;
    Trend trend = {0};
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));)
        trend_add(&trend, results_published(results, problem->name, "n"),
                  timing_speedup(timing, problem, ONE_THREAD).ratio);
    const double exponent = trend_exponent(trend);
    table_verdict(table, tally_of(!isnan(exponent), exponent > 0),
                  "as n to the power %.1f, over %.0f problems%s", exponent, trend.count,
                  is_stored ? " (stored)" : "");
}

void claim_speed(Table *table, const Results *results) {
    const Published published = read_published(results);
    table_text(table, "RFEAST is faster than the full QZ, on one thread");
    table_text(table, "%.1f to %.0f times", published.speedups.low, published.speedups.high);
    judge_lead(table, results, ONE_THREAD);
    table_text(table, "The lead over QZ grows with n");
    table_text(table, "as n to the power %.1f, by our fit", trend_exponent(published.trend));
    judge_growth(table, results);
}
