/* Measurements on points that the paper leaves out. */
#include "report/results.h"
#include "report/table.h"

#include <math.h>

static void add_finding(Table *table, const char *quantity, const char *format, double value) {
    table_text(table, "%s", quantity);
    if (isnan(value))
        table_text(table, "not run");
    else
        table_number(table, format, value);
}

static void add_equilibration_findings(Table *table, const Results *results) {
    const Problem *problem = results_find(results, "mhd4800");
    double floors[2] = {NAN, NAN};
    double difference = NAN;
    if (problem) {
        const Where where = {{{"problem", problem->name}, {"source", "lapack-unscaled"}}};
        const bool is_own = csv_next(&results->spectra, -1, where) >= 0;
        Spectrum unscaled =
            spectrum_read(is_own ? &results->spectra : &results->stored_spectra, where);
        Spectrum truth = true_spectrum(results_spectra(results, problem), problem);
        spectrum_keep_inside(&unscaled, problem);
        spectrum_keep_inside(&truth, problem);
        difference = spectrum_distance(unscaled, truth, problem) * problem_reach(problem);
        for (int k = 0; k < 2; k++)
            floors[k] =
                results_fit(results, problem, PAPER_METHODS[k + 1], "gauss-halves", "1.5").floor;
        free(unscaled.values);
        free(truth.values);
    }
    add_finding(table, "MHD4800: BFEAST's floor", "%.0e", floors[0]);
    add_finding(table, "MHD4800: RFEAST's floor", "%.0e", floors[1]);
    add_finding(table, "MHD4800: BFEAST's Res after equilibration, on the original pencil", "%.0e",
                results_check(results, "mhd4800", "equilibrated-res"));
    add_finding(table, "MHD4800: how far equilibration moves dense QZ's eigenvalues", "%.0e",
                difference);
}

void write_findings(const Results *results, const char *folder) {
    Table table = table_start("lr", "Measurement;Value");
    int runs = 0;
    int as_good = 0;
    int negative = 0;
    int positive = 0;
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));
         runs++) {
        const double feast = results_fit(results, problem, "feast", "gauss-halves", "1.5").floor;
        as_good +=
            feast <= fmax(PAPER_TOLERANCE,
                          results_fit(results, problem, "rfeast", "gauss-halves", "1.5").floor);
        Spectrum truth = true_spectrum(results_spectra(results, problem), problem);
        spectrum_keep_inside(&truth, problem);
        double sum = 0;
        for (int k = 0; k < truth.count; k++)
            sum += creal(truth.values[k]);
        negative += sum < 0;
        positive += sum > PAPER_TOLERANCE;
        free(truth.values);
    }
    const Problem *slowest = results_find(results, "dw8192");
    add_finding(&table, "DW8192: RFEAST's Res after 10 iterations with gauss, t = 1.2s", "%.0e",
                slowest ? csv_number(&results->convergence,
                                     csv_next(&results->convergence, -1,
                                              (Where){{{"problem", "dw8192"},
                                                       {"method", "rfeast"},
                                                       {"quadrature", "gauss"},
                                                       {"iteration", "10"}}}),
                                     "res")
                        : NAN);
    add_equilibration_findings(&table, results);
    table_text(&table, "Problems on which plain FEAST reaches 1e-8, or RFEAST's floor");
    table_text(&table, "%d of %d", as_good, runs);
    table_text(
        &table,
        "Problems on which the sum of the eigenvalues is below 1e-8 from the start, and never");
    table_text(&table, "%d and %d", negative, positive);
    add_finding(&table, "olmstead1000: Res after one iteration", "%.0e",
                results_check(results, "olmstead1000", "units-res-plain"));
    add_finding(&table, "The same, with A and the region times 1e-12", "%.0e",
                results_check(results, "olmstead1000", "units-res-scaled"));
    add_finding(&table, "OLM5000: largest relative difference between the file and the formula",
                "%.0e", results_check(results, "olm5000", "formula-difference"));
    table_finish(&table, folder, "findings");
}
