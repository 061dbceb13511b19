/* Each claim of the paper beside our measurement. */
#include "report/claims.h"

#include <math.h>

/* Rates agree if their digits per iteration are within this factor. A fast run has only three or
 * four points above its floor, and one spurious Ritz value moves such a fit by up to a third. */
static const double RATE_FACTOR = 1.5;

/* The filter is near 1, or near 0, within this. The paper's figure shows no finer. */
static const double FILTER_TOLERANCE = 0.1;

void start_claim(Table *table, const char *claim, const char *paper) {
    table_text(table, "%s", claim);
    table_text(table, "%s", paper);
}

Tally start_tally(const Results *results, int cases_per_problem) {
    return (Tally){.unmeasured = cases_per_problem * results_count_left_out(results)};
}

/* A run with no rate has failed, unless it converged too fast to show one. */
static bool has_failed(Fit fit) {
    return isnan(fit.rate) && !(fit.floor <= PAPER_TOLERANCE);
}

static void claim_counts(Table *table, const Results *results) {
    Tally by_spectrum = start_tally(results, 1);
    Tally by_winding = by_spectrum;
    int stored = 0;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const double published = results_published(results, problem->name, "s");
        const Truth source = results_truth_source(results, problem);
        const double winding = results_check(results, problem, "exact-count");
        Spectrum truth = results_truth_inside(results, problem);
        tally_case(&by_spectrum, source != TRUTH_UNKNOWN, truth.count == published);
        tally_case(&by_winding, !isnan(winding), winding == published);
        stored += source == TRUTH_STORED;
        free(truth.values);
    }
    start_claim(table, "The regions hold s eigenvalues, by dense LAPACK", "its problem table");
    if (stored)
        table_verdict(table, by_spectrum, "%d spectra recomputed and %d stored",
                      by_spectrum.agreeing + by_spectrum.disagreeing - stored, stored);
    else
        table_verdict(table, by_spectrum, "recomputed");
    start_claim(table, "The regions hold s eigenvalues, by the argument principle",
                "its problem table");
    table_verdict(table, by_winding, "recomputed");
}

static void claim_filter(Table *table, const Results *results) {
    const Csv *filter = &results->filter;
    double gaps[2] = {NAN, NAN}; /* from 1 inside, and from 0 outside */
    bool is_near = true;
    for (int row = -1; (row = csv_next(filter, row, (Where){{{"quadrature", "gauss"}}})) >= 0;) {
        const double radius = csv_number(filter, row, "radius");
        if (radius >= 0.5 && radius <= 2)
            continue;
        const double gap = fabs(csv_number(filter, row, "modulus") - (radius < 1));
        gaps[radius > 1] = fmax(gaps[radius > 1], gap);
        is_near &= gap < FILTER_TOLERANCE;
    }
    start_claim(table, "The printed 16-node filter is near 1 inside and near 0 outside",
                "its filter figure");
    table_verdict(table, tally_of(!is_near || !isnan(gaps[0] + gaps[1]), is_near),
                  "within %.0e of 1 for r < 0.5, and below %.0e for r > 2", gaps[0], gaps[1]);
}

static void claim_rates(Table *table, const Results *results) {
    Tally as_predicted = start_tally(results, LENGTH(T_RULES));
    Tally faster = start_tally(results, 1);
    Range ratios = range_start();
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        Fit fits[LENGTH(T_RULES)];
        for (int k = 0; k < LENGTH(T_RULES); k++) {
            fits[k] = results_fit(results, problem, "rfeast", "gauss-halves", T_RULES[k]);
            const double ratio =
                log(fits[k].rate) /
                log(results_prediction(results, problem, "gauss-halves", PAPER_NODES, T_RULES[k]));
            range_widen(&ratios, ratio);
            tally_case(&as_predicted, !isnan(ratio) || has_failed(fits[k]),
                       is_within_factor(ratio, 1, RATE_FACTOR));
        }
        tally_case(&faster,
                   !isnan(fits[0].rate + fits[1].rate) || has_failed(fits[0]) ||
                       has_failed(fits[1]),
                   fits[1].rate < fits[0].rate);
    }
    start_claim(table, "RFEAST converges at the filter's ratio, with gauss-halves",
                "its convergence theorem");
    table_verdict(table, as_predicted, "%.2f to %.2f times the predicted digits per iteration",
                  ratios.low, ratios.high);
    start_claim(table, "A larger t converges faster, with gauss-halves", "in all problems");
    table_verdict(table, faster, "t = 1.5s against 1.2s");
}

static void claim_example(Table *table, const Results *results, const char *rule) {
    const Problem *problem = results_find(results, "dwg961");
    const Fit slow = results_fit(results, problem, "rfeast", rule, "1.2");
    const Fit fast = results_fit(results, problem, "rfeast", rule, "1.5");
    const double slow_rate = results_published(results, "dwg961", "rate-1.2");
    const double fast_rate = results_published(results, "dwg961", "rate-1.5");
    table_text(table, "DWG961's rates at t = 1.2s and 1.5s, with %s", rule);
    table_text(table, "%.0e and %.0e", slow_rate, fast_rate);
    table_verdict(table,
                  tally_of(problem, is_within_factor(slow.rate, slow_rate, QUOTED_FACTOR) &&
                                        is_within_factor(fast.rate, fast_rate, QUOTED_FACTOR)),
                  "%.1e and %.1e", slow.rate, fast.rate);
    const Fit fits[LENGTH(T_RULES)] = {slow, fast};
    for (int k = 0; k < LENGTH(T_RULES); k++) {
        char *quantity = format_text("iterations-%s", T_RULES[k]);
        const double iterations = results_published(results, "dwg961", quantity);
        /* A run that is still falling at its end has no floor to reach. */
        const bool has_arrived = fits[k].floor <= PAPER_TOLERANCE;
        table_text(table, "DWG961 reaches its floor at t = %ss, with %s", T_RULES[k], rule);
        table_text(table, "at iteration %.0f", iterations);
        if (has_arrived)
            table_verdict(table, tally_of(true, fabs(fits[k].floor_from - iterations) <= 1),
                          "at iteration %d", fits[k].floor_from);
        else
            table_verdict(table, tally_of(problem, false), "not within %d iterations",
                          PAPER_ITERATIONS);
        free(quantity);
    }
}

static void claim_floor(Table *table, const Results *results) {
    const Problem *problem = results_find(results, "dwg961");
    const double published = results_published(results, "dwg961", "floor");
    const double rfeast = results_fit(results, problem, "rfeast", "gauss-halves", "1.5").floor;
    const double bfeast = results_fit(results, problem, "bfeast", "gauss-halves", "1.5").floor;
    table_text(table, "RFEAST's floor on DWG961");
    table_text(table, "%.0e", published);
    table_verdict(table, tally_of(problem, is_within_factor(rfeast, published, QUOTED_FACTOR)),
                  "%.0e; BFEAST's is %.0e", rfeast, bfeast);
}

static void claim_spurious(Table *table, const Results *results) {
    const Csv *runs = &results->convergence;
    Tally tally = start_tally(results, 1);
    Range excess = range_start();
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const Where where = {
            {{"problem", problem->name}, {"method", "rfeast"}, {"quadrature", "gauss-halves"}}};
        double most = NAN;
        for (int row = -1; (row = csv_next(runs, row, where)) >= 0;)
            most = fmax(most, csv_number(runs, row, "filtered"));
        range_widen(&excess, most - (double)problem->count);
        tally_case(&tally, !isnan(most), most == (double)problem->count);
    }
    start_claim(table, "The filter at 1e-2 removes RFEAST's spurious pairs", "s pairs pass");
    table_verdict(table, tally, "at most s%+.0f pass", excess.high);
}

/* As the paper draws it: over the pairs that pass the filter, from when s of them first do. */
static Curve filtered_curve(const Csv *runs, Where where, const Problem *problem) {
    Curve curve = curve_read(runs, where, "res_filtered");
    const Curve passed = curve_read(runs, where, "filtered");
    for (int k = 0; k < PAPER_ITERATIONS && !(passed.res[k] >= (double)problem->count); k++)
        curve.res[k] = NAN;
    return curve;
}

static bool falls_to_its_floor(const Curve *curve) {
    const Fit fit = curve_fit(curve);
    for (int k = 1; k < PAPER_ITERATIONS && k < fit.floor_from; k++)
        if (curve->res[k] > curve->res[k - 1])
            return false;
    return !has_failed(fit);
}

/* One run is one seed at one subspace size. */
static void tally_monotone(Tally *tally, const Csv *runs, const Problem *problem,
                           bool is_filtered) {
    const Where starts = {{{"problem", problem->name},
                           {"method", "rfeast"},
                           {"quadrature", "gauss-halves"},
                           {"iteration", "1"}}};
    for (int row = -1; (row = csv_next(runs, row, starts)) >= 0;) {
        const Where where = {{starts.is[0],
                              starts.is[1],
                              starts.is[2],
                              {"t_rule", csv_text(runs, row, "t_rule")},
                              {"seed", csv_text(runs, row, "seed")}}};
        const Curve curve =
            is_filtered ? filtered_curve(runs, where, problem) : curve_read(runs, where, "res");
        tally_case(tally, true, falls_to_its_floor(&curve));
    }
}

void judge_monotone(Table *table, const Results *results, bool is_filtered) {
    Tally tally = start_tally(results, LENGTH(T_RULES));
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        tally_monotone(&tally, &results->convergence, problem, is_filtered);
        tally_monotone(&tally, &results->seeds, problem, is_filtered);
    }
    table_verdict(table, tally, "one run for each t and seed%s",
                  results->are_added_stored ? ", stored beyond the first seed" : "");
}

static void claim_monotone(Table *table, const Results *results) {
    start_claim(table, "Res over the filtered pairs falls monotonically to its floor",
                "in all problems");
    judge_monotone(table, results, true);
}

static void claim_comparison(Table *table, const Results *results) {
    Tally parallel = start_tally(results, 1);
    Tally more_accurate = parallel;
    Range ratios = range_start();
    Range floors = range_start();
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const Spread spreads[] = {results_spread(results, problem, "bfeast"),
                                  results_spread(results, problem, "rfeast")};
        const bool was_run = !isnan(spreads[0].least_t + spreads[1].least_t);
        const Fit bfeast = curve_fit(&spreads[0].median);
        const Fit rfeast = curve_fit(&spreads[1].median);
        const double ratio = log(rfeast.rate) / log(bfeast.rate);
        range_widen(&ratios, ratio);
        range_widen(&floors, rfeast.floor / bfeast.floor);
        tally_case(&parallel,
                   was_run && (!isnan(ratio) || has_failed(bfeast) || has_failed(rfeast)),
                   is_within_factor(ratio, 1, RATE_FACTOR));
        tally_case(&more_accurate, was_run, bfeast.floor < rfeast.floor);
    }
    start_claim(table, "RFEAST and BFEAST converge at the same rate, with gauss-halves",
                "nearly parallel curves");
    table_verdict(table, parallel, "%.2f to %.2f times BFEAST's digits per iteration", ratios.low,
                  ratios.high);
    start_claim(table, "BFEAST is the more accurate", "in all problems");
    table_verdict(table, more_accurate, "RFEAST's floor is %.3g to %.3g times BFEAST's", floors.low,
                  floors.high);
}

static void claim_breakdown(Table *table, const Results *results) {
    const Problem *problem = results_find(results, "antidiag4");
    const double count = problem ? (double)problem->count : NAN;
    const double feast = results_check(results, problem, "right-feast");
    const double bfeast = results_check(results, problem, "right-bfeast");
    const double rfeast = results_check(results, problem, "right-rfeast");
    start_claim(table, "FEAST can fail where BFEAST and RFEAST do not", "cited, with no example");
    table_verdict(table,
                  tally_of(!isnan(count + feast + bfeast + rfeast),
                           feast < count && bfeast == count && rfeast == count),
                  "on antidiag4 they find %.0f, %.0f and %.0f of the %.0f eigenvalues", feast,
                  bfeast, rfeast, count);
}

static void claim_probability(Table *table, const Results *results) {
    const Failures bfeast = results_failures(results, "bfeast");
    const Failures rfeast = results_failures(results, "rfeast");
    start_claim(table, "BFEAST and RFEAST succeed with probability 1", "its theorems");
    table_verdict(
        table, tally_of(bfeast.seeds > 0 && rfeast.seeds > 0, bfeast.failed + rfeast.failed == 0),
        "on antidiag4 they fail for %d of %d and %d of %d seeds%s", bfeast.failed, bfeast.seeds,
        rfeast.failed, rfeast.seeds, results->are_added_stored ? " (stored)" : "");
}

static void judge_setting(Table *table, const Results *results) {
    claim_counts(table, results);
    claim_filter(table, results);
}

static void judge_printed_rule(Table *table, const Results *results) {
    claim_example(table, results, "gauss");
}

static void judge_example(Table *table, const Results *results) {
    claim_example(table, results, "gauss-halves");
    claim_floor(table, results);
}

static void judge_selection(Table *table, const Results *results) {
    claim_spurious(table, results);
    claim_monotone(table, results);
}

static void judge_comparison(Table *table, const Results *results) {
    claim_comparison(table, results);
    claim_iteration_cost(table, results);
}

static void judge_robustness(Table *table, const Results *results) {
    claim_breakdown(table, results);
    claim_probability(table, results);
}

const Topic TOPICS[TOPIC_COUNT] = {
    {"Counts and filter", judge_setting},
    {"Rate of convergence", claim_rates},
    {"DWG961, with the quadrature as printed", judge_printed_rule},
    {"DWG961, with 8 nodes on each half", judge_example},
    {"Spurious pairs", judge_selection},
    {"RFEAST against BFEAST", judge_comparison},
    {"Speed", claim_speed},
    {"Robustness", judge_robustness},
};
