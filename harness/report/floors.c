/* RFEAST's floor against oversampling: the table, the verdicts and the points of the figure. */
#include "experiments/added.h"
#include "report/results.h"
#include "report/verdict.h"

#include <math.h>

enum { RULES = LENGTH(OVERSAMPLE_RULES) };

/* Medians of floors that differ by less than this are taken to agree. Rounding alone moves a floor
 * by a factor of two from one seed to the next. */
static const double FLOOR_FACTOR = 3;

/* Over the seeds of one setting. All are NaN if it was not run. */
typedef struct {
    double p, t;
    double median, low, high;
} Floors;

static Floors read_floors(const Results *results, const char *problem, const char *method,
                          const char *rule) {
    const Csv *runs = &results->floors;
    Where where = {
        {{"problem", problem}, {"method", method}, {"p_rule", rule}, {"iteration", "1"}}};
    const Where starts = where;
    const int first = csv_next(runs, -1, starts);
    double *values = must_allocate(runs->rows, sizeof *values);
    int seeds = 0;
    for (int row = first; row >= 0; row = csv_next(runs, row, starts)) {
        where.is[3].column = "seed";
        where.is[3].value = csv_text(runs, row, "seed");
        const Curve curve = curve_read(runs, where, "res");
        const double level = curve_fit(&curve).floor;
        /* A run that never had s Ritz values inside is worse than any that had. */
        values[seeds++] = isnan(level) ? INFINITY : level;
    }
    const double middle = median(values, seeds);
    const Floors floors = {csv_number(runs, first, "p"), csv_number(runs, first, "t"), middle,
                           seeds ? values[0] : NAN, seeds ? values[seeds - 1] : NAN};
    free(values);
    return floors;
}

/* A least-squares fit with t unknowns, sketched by t + P Gaussian rows, has 1 + t / (P - 1) times
 * the least squared residual on average. BFEAST's projection is the exact fit. */
static double predict_floor(Floors rfeast, Floors bfeast) {
    return rfeast.p >= 2 ? bfeast.median * sqrt(1 + rfeast.t / (rfeast.p - 1)) : NAN;
}

typedef struct {
    Floors bfeast, rfeast[RULES];
} Comparison;

static Comparison compare(const Results *results, const char *problem) {
    Comparison floors = {.bfeast = read_floors(results, problem, "bfeast", "0")};
    for (int k = 0; k < RULES; k++)
        floors.rfeast[k] = read_floors(results, problem, "rfeast", OVERSAMPLE_RULES[k]);
    return floors;
}

void write_floor_points(const Results *results, const char *folder) {
    Output output = output_open(folder, "floor-points.csv");
    fputs("problem,position,p_rule,median,low,high,predicted,bfeast\n", output.stream);
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const Comparison floors = compare(results, problem->name);
        for (int k = 0; k < RULES; k++) {
            const Floors rfeast = floors.rfeast[k];
            const double values[] = {rfeast.median, rfeast.low, rfeast.high,
                                     predict_floor(rfeast, floors.bfeast), floors.bfeast.median};
            fprintf(output.stream, "%s,%d,%s", problem->name, k + 1, OVERSAMPLE_RULES[k]);
            for (int j = 0; j < LENGTH(values); j++)
                csv_put(output.stream, isinf(values[j]) ? NAN : values[j]);
            fputc('\n', output.stream);
        }
    }
    output_commit(&output);
}

static void write_medians(const Results *results, const char *folder) {
    Table table = table_start("lrrrrrrr", "Problem;t;P = 0;P = 10;P = t/4;P = t;BFEAST;"
                                          "Predicted for P = t");
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const Comparison floors = compare(results, problem->name);
        table_text(&table, "%s", problem->name);
        table_number(&table, "%.0f", floors.bfeast.t);
        for (int k = 0; k < RULES; k++)
            table_number(&table, "%.1e", floors.rfeast[k].median);
        table_number(&table, "%.1e", floors.bfeast.median);
        table_number(&table, "%.1e", predict_floor(floors.rfeast[RULES - 1], floors.bfeast));
    }
    table_finish(&table, folder, "floors");
}

static void write_verdicts(const Results *results, const char *folder) {
    Tally lower = {.unmeasured = results_count_left_out(results)};
    Tally as_predicted = {.unmeasured = (RULES - 1) * lower.unmeasured};
    Range gains = range_start();
    Range ratios = range_start();
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const Comparison floors = compare(results, problem->name);
        const Floors square = floors.rfeast[0];
        const Floors widest = floors.rfeast[RULES - 1];
        range_widen(&gains, square.median / widest.median);
        tally_case(&lower, !isnan(square.t + widest.t),
                   square.median > FLOOR_FACTOR * widest.median);
        for (int k = 1; k < RULES; k++) {
            const double predicted = predict_floor(floors.rfeast[k], floors.bfeast);
            range_widen(&ratios, floors.rfeast[k].median / predicted);
            tally_case(&as_predicted, !isnan(predicted),
                       is_within_factor(floors.rfeast[k].median, predicted, FLOOR_FACTOR));
        }
    }
    const Comparison example = compare(results, results_find(results, "dwg961") ? "dwg961" : "");
    const double published = results_published(results, "dwg961", "floor");
    const double square = example.rfeast[0].median;
    const double widest = example.rfeast[RULES - 1].median;

    Table table = table_start("ppl", "Our statement;Measurement;Verdict");
    table_text(&table, "On DWG961, the square left matrix is why we miss the paper's floor");
    table_verdict(
        &table,
        tally_of(!isnan(square + widest), square > QUOTED_FACTOR * published &&
                                              is_within_factor(widest, published, QUOTED_FACTOR)),
        "%.1e with P = 0 and %.1e with P = t; the paper's is %.0e", square, widest, published);
    table_text(&table, "P = t lowers RFEAST's floor by more than a factor of %.0f", FLOOR_FACTOR);
    table_verdict(&table, lower, "by %.1f to %.1f", gains.low, gains.high);
    table_text(&table, "For P > 0 the floor is as predicted, within a factor of %.0f",
               FLOOR_FACTOR);
    table_verdict(&table, as_predicted, "%.2f to %.2f times the prediction", ratios.low,
                  ratios.high);
    table_finish(&table, folder, "oversampling");
}

void write_floor_tables(const Results *results, const char *folder) {
    write_medians(results, folder);
    write_verdicts(results, folder);
}
