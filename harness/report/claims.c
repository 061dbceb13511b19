/* Each claim of the paper beside our measurement. The verdicts follow from the numbers. */
#include "report/results.h"
#include "report/table.h"

#include <math.h>
#include <string.h>

/* The least and the largest of some values, leaving out NaN. */
typedef struct {
    double low, high;
    int count;
    int near_one; /* within a factor of 1.5 */
} Range;

static void widen(Range *range, double value) {
    if (isnan(value))
        return;
    range->low = range->count ? fmin(range->low, value) : value;
    range->high = range->count ? fmax(range->high, value) : value;
    range->count++;
    range->near_one += value > 1 / 1.5 && value < 1.5;
}

/* Takes over `paper` and `ours`. */
static void add_claim(Table *table, const char *claim, char *paper, char *ours, bool was_run,
                      bool holds) {
    table_text(table, "%s", claim);
    table_text(table, "%s", paper);
    table_text(table, "%s", was_run ? ours : "-");
    if (was_run)
        table_text(table, "%s", holds ? "holds" : "does not hold");
    else
        table_text(table, "not run");
    free(paper);
    free(ours);
}

/* For a ratio of rates, which one noisy run can throw. */
static void add_ratio_claim(Table *table, const char *claim, const char *paper, const char *measure,
                            Range shares) {
    if (shares.count == 0) {
        add_claim(table, claim, format_text("%s", paper), NULL, false, false);
        return;
    }
    table_text(table, "%s", claim);
    table_text(table, "%s", paper);
    table_text(table, "%.2f to %.2f times %s", shares.low, shares.high, measure);
    table_text(table, "holds in %d of %d", shares.near_one, shares.count);
}

static void claim_counts(Table *table, const Results *results) {
    int compared = 0;
    int equal = 0;
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const double published = results_published(results, problem->name, "s");
        Spectrum truth = true_spectrum(results_spectra(results, problem), problem);
        compared += truth.count > 0 && !isnan(published);
        spectrum_keep_inside(&truth, problem);
        equal += truth.count == published;
        free(truth.values);
    }
    add_claim(table, "The regions hold s eigenvalues", format_text("its problem table"),
              format_text("LAPACK agrees on %d of %d", equal, compared), compared > 0,
              equal == compared);
}

static void claim_filter(Table *table, const Results *results) {
    const Csv *filter = &results->filter;
    Range inside = {0};
    Range outside = {0};
    for (int row = -1; (row = csv_next(filter, row, (Where){{{"quadrature", "gauss"}}})) >= 0;) {
        const double radius = csv_number(filter, row, "radius");
        if (radius < 0.5 || radius > 2)
            widen(radius < 0.5 ? &inside : &outside, csv_number(filter, row, "modulus"));
    }
    const double deviation = fmax(inside.high - 1, 1 - inside.low);
    add_claim(table, "The printed 16-node filter is near 1 inside and near 0 outside",
              format_text("its filter figure"),
              format_text("within %.0e of 1 for r < 0.5, and below %.0e for r > 2", deviation,
                          outside.high),
              inside.count > 0, deviation < 0.1 && outside.high < 0.1);
}

/* The paper reads its rates off a figure, so agreement means the same power of ten, give or take.
 */
static void claim_example(Table *table, const Results *results, const char *rule) {
    const Problem *problem = results_find(results, "dwg961");
    const Fit none = {0};
    const Fit slow = problem ? results_fit(results, problem, "rfeast", rule, "1.2") : none;
    const Fit fast = problem ? results_fit(results, problem, "rfeast", rule, "1.5") : none;
    const double slow_rate = results_published(results, "dwg961", "rate-1.2");
    const double fast_rate = results_published(results, "dwg961", "rate-1.5");
    const double iterations = results_published(results, "dwg961", "iterations-1.5");

    char *claim = format_text("DWG961's rates at t = 1.2s and 1.5s, with %s", rule);
    add_claim(table, claim, format_text("%.0e and %.0e", slow_rate, fast_rate),
              format_text("%.1e and %.1e", slow.rate, fast.rate), problem != NULL,
              fabs(log10(slow.rate / slow_rate)) <= 1 && fabs(log10(fast.rate / fast_rate)) <= 1);
    free(claim);
    claim = format_text("DWG961 reaches its floor at t = 1.5s, with %s", rule);
    add_claim(table, claim, format_text("at iteration %.0f", iterations),
              format_text("at iteration %d", fast.floor_from), problem != NULL,
              fabs(fast.floor_from - iterations) <= 1);
    free(claim);
}

static void claim_floor(Table *table, const Results *results) {
    const Problem *problem = results_find(results, "dwg961");
    const double published = results_published(results, "dwg961", "floor");
    const double rfeast =
        problem ? results_fit(results, problem, "rfeast", "gauss-halves", "1.5").floor : NAN;
    const double bfeast =
        problem ? results_fit(results, problem, "bfeast", "gauss-halves", "1.5").floor : NAN;
    add_claim(table, "RFEAST's floor on DWG961", format_text("%.0e", published),
              format_text("%.0e; BFEAST's is %.0e", rfeast, bfeast), problem != NULL,
              fabs(log10(rfeast / published)) <= 1);
}

static void claim_rates(Table *table, const Results *results) {
    Range share = {0};
    int pairs = 0;
    int faster = 0;
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        double rates[LENGTH(T_RULES)];
        for (int k = 0; k < LENGTH(T_RULES); k++) {
            rates[k] = results_fit(results, problem, "rfeast", "gauss-halves", T_RULES[k]).rate;
            widen(&share, log(rates[k]) / log(results_prediction(results, problem, "gauss-halves",
                                                                 PAPER_NODES, T_RULES[k])));
        }
        pairs += !isnan(rates[0] + rates[1]);
        faster += rates[1] < rates[0];
    }
    add_ratio_claim(table, "RFEAST converges at the filter's ratio", "its convergence theorem",
                    "the predicted digits per iteration", share);
    add_claim(table, "A larger t converges faster", format_text("in all problems"),
              format_text("in %d of the %d with both rates fitted", faster, pairs), pairs > 0,
              faster == pairs);
}

static bool rises_above_floor(const Curve *curve, int floor_from) {
    for (int k = 1; k < PAPER_ITERATIONS && k < floor_from; k++)
        if (curve->res[k] > curve->res[k - 1])
            return true;
    return false;
}

static void claim_eta(Table *table, const Results *results) {
    const Csv *runs = &results->convergence;
    const Problem *worst = NULL;
    double excess = -INFINITY;
    int curves = 0;
    int rising[2] = {0};
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const Where where = {{{"problem", problem->name}, {"quadrature", "gauss-halves"}}};
        for (int row = -1; (row = csv_next(runs, row, where)) >= 0;)
            if (csv_number(runs, row, "filtered") - (double)problem->count > excess) {
                excess = csv_number(runs, row, "filtered") - (double)problem->count;
                worst = problem;
            }
        for (int k = 0; k < LENGTH(T_RULES); k++, curves++) {
            const Curve best =
                results_curve(results, problem, "rfeast", "gauss-halves", T_RULES[k], "res");
            const Curve all = results_curve(results, problem, "rfeast", "gauss-halves", T_RULES[k],
                                            "res_filtered");
            rising[0] += rises_above_floor(&all, curve_fit(&best).floor_from);
            rising[1] += rises_above_floor(&best, curve_fit(&best).floor_from);
        }
    }
    add_claim(table, "The filter at 1e-2 removes the spurious pairs", format_text("s pairs pass"),
              worst
                  ? format_text("up to %.0f pass on %s, where s = %lld",
                                excess + (double)worst->count, worst->name, (long long)worst->count)
                  : NULL,
              worst != NULL, excess <= 0);
    add_claim(
        table, "Res falls monotonically to its floor", format_text("in all problems"),
        format_text("it rises in %d of %d runs over all filtered pairs, and in %d over the s best",
                    rising[0], curves, rising[1]),
        curves > 0, rising[0] == 0);
}

static void claim_comparison(Table *table, const Results *results) {
    Range share = {0};
    Range floors = {0};
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const Spread bfeast = results_spread(results, problem, "bfeast");
        const Spread rfeast = results_spread(results, problem, "rfeast");
        widen(&share, log(curve_fit(&rfeast.median).rate) / log(curve_fit(&bfeast.median).rate));
        widen(&floors, curve_fit(&rfeast.median).floor / curve_fit(&bfeast.median).floor);
    }
    add_ratio_claim(table, "RFEAST and BFEAST converge at the same rate", "nearly parallel curves",
                    "BFEAST's digits per iteration", share);
    add_claim(table, "BFEAST is the more accurate", format_text("in all problems"),
              format_text("RFEAST's floor is %.0f to %.0f times higher", floors.low, floors.high),
              floors.count > 0, floors.low > 1);
}

static void claim_timing(Table *table, const Results *results) {
    const Csv *timing = &results->timing;
    Range ours = {0};
    Range published = {0};
    bool is_bound = false;
    int runs = 0;
    int converged = 0;
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));
         runs++) {
        const int qz = results_timing(results, problem, "ggev3", "");
        const int row = results_timing(results, problem, "rfeast", "1.5");
        widen(&published, results_published(results, problem->name, "eig-seconds") /
                              results_published(results, problem->name, "rfeast-seconds"));
        if (strcmp(csv_text(timing, row, "status"), "converged") != 0)
            continue;
        converged++;
        is_bound |= strcmp(csv_text(timing, qz, "status"), "lower-bound") == 0;
        widen(&ours, csv_number(timing, qz, "seconds") / csv_number(timing, row, "seconds"));
    }
    add_claim(table, "RFEAST is faster than the full QZ",
              format_text("%.1f to %.0f times", published.low, published.high),
              format_text("%.1f to %s%.0f times, where it converges", ours.low,
                          is_bound ? "more than " : "", ours.high),
              ours.count > 0 && published.count > 0, ours.low > 1);
    add_claim(table, "RFEAST meets 1e-8 within 10 iterations",
              format_text("implied by its timing table"),
              format_text("on %d of %d problems, at t = 1.5s", converged, runs), runs > 0,
              converged == runs);
}

static void claim_breakdown(Table *table, const Results *results) {
    const double feast = results_check(results, "antidiag4", "right-feast");
    const double bfeast = results_check(results, "antidiag4", "right-bfeast");
    const double rfeast = results_check(results, "antidiag4", "right-rfeast");
    add_claim(table, "FEAST can fail where BFEAST and RFEAST do not",
              format_text("cited, with no example"),
              format_text("on antidiag4 they find %.0f, %.0f and %.0f of the 2 eigenvalues", feast,
                          bfeast, rfeast),
              !isnan(feast), feast < 2 && bfeast == 2 && rfeast == 2);
}

void write_claims(const Results *results, const char *folder) {
    Table table = table_start("pppl", "Claim;The paper;Ours;Verdict");
    claim_counts(&table, results);
    claim_filter(&table, results);
    claim_rates(&table, results);
    claim_example(&table, results, "gauss");
    claim_example(&table, results, "gauss-halves");
    claim_floor(&table, results);
    claim_eta(&table, results);
    claim_comparison(&table, results);
    claim_timing(&table, results);
    claim_breakdown(&table, results);
    table_finish(&table, folder, "claims");
}
