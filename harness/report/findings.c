/* Our statements on points that the paper leaves out, each with its verdict. */
#include "report/claims.h"
#include "report/timing.h"

#include <math.h>

/* OLM5000's file prints nine significant digits. */
static const double PRINTED_ACCURACY = 1e-8;

/* |f| at the first sampled point past r = 1.2 on the negative real axis, where the angle is -pi. */
static double filter_to_the_left(const Results *results, const char *rule, double *radius) {
    const Csv *filter = &results->filter;
    for (int row = -1; (row = csv_next(filter, row, (Where){{{"quadrature", rule}}})) >= 0;) {
        *radius = csv_number(filter, row, "radius");
        if (*radius > 1.2 && fabs(csv_number(filter, row, "angle") + PI) < 1e-3)
            return csv_number(filter, row, "modulus");
    }
    return NAN;
}

/* Summed over both subspace sizes. */
static double decades_from_paper(const Results *results, const Problem *problem, const char *rule) {
    return fabs(log10(results_fit(results, problem, "rfeast", rule, "1.2").rate /
                      results_published(results, "dwg961", "rate-1.2"))) +
           fabs(log10(results_fit(results, problem, "rfeast", rule, "1.5").rate /
                      results_published(results, "dwg961", "rate-1.5")));
}

static void find_quadrature(Table *table, const Results *results) {
    double radius = NAN;
    const double printed = filter_to_the_left(results, "gauss", &radius);
    const double halves = filter_to_the_left(results, "gauss-halves", &radius);
    table_text(table, "Left of the region, gauss falls more slowly than gauss-halves");
    table_verdict(table, tally_of(!isnan(printed + halves), printed > halves),
                  "at %.2f radii the filter is %.0e against %.0e", radius, printed, halves);

    const Problem *example = results_find(results, "dwg961");
    const double gaps[] = {decades_from_paper(results, example, "gauss-halves"),
                           decades_from_paper(results, example, "gauss")};
    table_text(table, "On DWG961, gauss-halves is nearer to the paper's rates than gauss");
    table_verdict(table, tally_of(example, gaps[0] < gaps[1]),
                  "off by %.1f against %.1f decades, summed over both t", gaps[0], gaps[1]);

    const Problem *slowest = results_find(results, "dw8192");
    const double last =
        results_curve(results, slowest, "rfeast", "gauss", "1.2", "res").res[PAPER_ITERATIONS - 1];
    table_text(table, "With gauss and t = 1.2s, RFEAST misses 1e-8 on DW8192");
    table_verdict(table, tally_of(slowest, !(last <= PAPER_TOLERANCE)),
                  "Res is %.0e after 10 iterations", last);
}

/* Where equilibration leaves dense QZ's eigenvalues, against where they were. NaN if unknown. */
static double equilibration_shift(const Results *results, const Problem *problem, bool *is_stored) {
    const Where where = {{{"problem", problem->name}, {"source", "lapack-unscaled"}}};
    const bool is_own = csv_next(&results->spectra, -1, where) >= 0;
    const bool takes_stored = !is_own && results_matches_stored(results, problem);
    Spectrum unscaled =
        spectrum_read(takes_stored ? &results->stored_spectra : &results->spectra, where);
    Spectrum truth = results_truth_inside(results, problem);
    spectrum_keep_inside(&unscaled, problem);
    const double shift = spectrum_distance(unscaled, truth, problem) * problem_reach(problem);
    *is_stored = takes_stored || results_truth_source(results, problem) == TRUTH_STORED;
    free(unscaled.values);
    free(truth.values);
    return shift;
}

static void find_scaling(Table *table, const Results *results) {
    const Problem *problem = results_find(results, "mhd4800");
    double floors[LENGTH(PAPER_METHODS)];
    bool all_stall = true;
    for (int m = 0; m < LENGTH(PAPER_METHODS); m++) {
        floors[m] = results_fit(results, problem, PAPER_METHODS[m], "gauss-halves", "1.5").floor;
        all_stall &= !(floors[m] <= PAPER_TOLERANCE);
    }
    table_text(table, "All three methods stall above 1e-8 on MHD4800");
    table_verdict(table, tally_of(problem, all_stall),
                  "FEAST at %.0e, BFEAST at %.0e and RFEAST at %.0e", floors[0], floors[1],
                  floors[2]);

    const double res = results_check(results, problem, "equilibrated-res");
    table_text(table, "BFEAST meets 1e-8 on MHD4800 once it is equilibrated");
    table_verdict(table, tally_of(!isnan(res), res <= PAPER_TOLERANCE),
                  "Res is %.0e on the original pencil", res);

    bool is_stored = false;
    const double shift = problem ? equilibration_shift(results, problem, &is_stored) : NAN;
    table_text(table, "Equilibration moves dense QZ's eigenvalues of MHD4800 by more than 1e-8");
    table_verdict(table, tally_of(!isnan(shift), shift > PAPER_TOLERANCE),
                  "by %.0e, from %s spectra", shift, is_stored ? "stored" : "recomputed");
}

static void find_plain_feast(Table *table, const Results *results) {
    Tally as_good = start_tally(results, 1);
    Tally rejected = as_good;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const double feast = results_fit(results, problem, "feast", "gauss-halves", "1.5").floor;
        const double rfeast = results_fit(results, problem, "rfeast", "gauss-halves", "1.5").floor;
        tally_case(&as_good, true, feast <= fmax(PAPER_TOLERANCE, rfeast));
        Spectrum truth = results_truth_inside(results, problem);
        double sum = 0;
        for (int k = 0; k < truth.count; k++)
            sum += creal(truth.values[k]);
        tally_case(&rejected, truth.count > 0, sum > PAPER_TOLERANCE);
        free(truth.values);
    }
    table_text(table, "Plain FEAST does not fail on the paper's problems");
    table_verdict(table, as_good, "it reaches 1e-8, or RFEAST's floor");

    /* One problem shows it, and only all of them refute it. */
    table_text(table, "FEAST's printed stopping rule can reject the true eigenvalues");
    table_verdict(table, tally_of(rejected.agreeing || !rejected.unmeasured, rejected.agreeing),
                  "their sum is above 1e-8 on %d of %d problems", rejected.agreeing,
                  rejected.agreeing + rejected.disagreeing);
}

static void find_convergence(Table *table, const Results *results) {
    const Csv *timing = &results->timing;
    Tally converged = start_tally(results, 1);
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const int row = timing_row(timing, problem, "rfeast", "1.5", ALL_THREADS);
        tally_case(&converged, row >= 0, csv_is(timing, row, "status", "converged"));
    }
    table_text(table, "RFEAST meets 1e-8 within 10 iterations");
    table_verdict(table, converged, "at t = 1.5s");
    table_text(table, "On all cores, RFEAST beats the fastest dense solver");
    judge_lead(table, results, ALL_THREADS);
    table_text(table, "Res over the s best pairs falls steadily to its floor");
    judge_monotone(table, results, false);
}

static void find_units(Table *table, const Results *results) {
    const double plain =
        results_check(results, results_find(results, "olmstead1000"), "units-res-plain");
    const double scaled =
        results_check(results, results_find(results, "olmstead1000"), "units-res-scaled");
    table_text(table, "In other units, unconverged pairs pass the paper's tolerance");
    table_verdict(
        table,
        tally_of(!isnan(plain + scaled), plain > PAPER_TOLERANCE && scaled <= PAPER_TOLERANCE),
        "on olmstead1000 the first Res of %.0e becomes %.0e", plain, scaled);
}

static void find_formula(Table *table, const Results *results) {
    const double difference =
        results_check(results, results_find(results, "olm5000"), "formula-difference");
    table_text(table, "OLM5000's file follows a formula");
    table_verdict(table, tally_of(!isnan(difference), difference <= PRINTED_ACCURACY),
                  "the entries differ by %.0e at most, relatively", difference);
}

void write_findings(const Results *results, const char *folder) {
    Table table = table_start("ppl", "Our statement;Measurement;Verdict");
    find_quadrature(&table, results);
    find_convergence(&table, results);
    find_scaling(&table, results);
    find_plain_feast(&table, results);
    find_units(&table, results);
    find_formula(&table, results);
    table_finish(&table, folder, "findings");
}
