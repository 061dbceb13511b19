/* The output for people. */
#include "outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void print_count(FILE *stream, const Outcome *outcome) {
    if (outcome->exact_count >= 0)
        fprintf(stream, "%lld eigenvalues inside (exact)\n", (long long)outcome->exact_count);
    else if (isfinite(outcome->estimate))
        fprintf(stream,
                "about %.1f +/- %.1f eigenvalues inside (an estimate; --exact counts them)\n",
                outcome->estimate, outcome->uncertainty);
}

static void print_heading(FILE *stream, Meaning meaning, bool is_damped) {
    if (meaning == MEANS_NOTHING)
        fprintf(stream, "%6s  %23s  %23s", "#", "real part", "imaginary part");
    else
        fprintf(stream, "%6s  %17s%s", "#", "frequency (Hz)",
                is_damped ? "        damped (Hz)  damping ratio" : "");
}

/* Returns the error of what it has printed. */
static double print_value(FILE *stream, const rfeast_pair *pair, Meaning meaning, bool is_damped) {
    if (meaning == MEANS_NOTHING) {
        fprintf(stream, "  %23.15e  %23.15e", pair->value.re, pair->value.im);
        return pair->error;
    }
    const Frequency frequency = hertz_of(meaning, pair->value);
    fprintf(stream, "  %17.10g", frequency.natural);
    if (is_damped)
        fprintf(stream, "  %17.10g  %13.6g", frequency.damped, frequency.damping);
    return hertz_error(meaning, pair);
}

typedef struct {
    double frequency;
    int64_t pair;
} Row;

static int compare_rows(const void *left, const void *right) {
    const Row *a = left;
    const Row *b = right;
    const int order = (a->frequency > b->frequency) - (a->frequency < b->frequency);
    return order ? order : (a->pair > b->pair) - (a->pair < b->pair);
}

/* Frequencies go in ascending order, and keep their numbers. NULL stands for the result's own
 * order, which also has to do if there is no memory. */
static Row *sort_rows(const rfeast_result *result, Meaning meaning) {
    const int64_t count = rfeast_result_count(result);
    Row *rows = meaning == MEANS_NOTHING || count == 0 ? NULL : calloc((size_t)count, sizeof *rows);
    if (!rows)
        return NULL;
    for (int64_t k = 0; k < count; k++)
        rows[k] = (Row){hertz_of(meaning, rfeast_result_pair(result, k)->value).natural, k};
    qsort(rows, (size_t)count, sizeof *rows, compare_rows);
    return rows;
}

/* Returns the flags of all pairs together. */
static uint32_t print_pairs(FILE *stream, const rfeast_result *result, const Arguments *arguments) {
    const bool has_conditions = arguments->options.left_vectors;
    const bool is_damped = arguments->meaning == MEANS_RATE || has_complex_values(result);
    uint32_t flags = 0;
    if (rfeast_result_count(result) > 0) {
        print_heading(stream, arguments->meaning, is_damped);
        fprintf(stream, "  %9s  %9s%s\n", "residual", "error", has_conditions ? "  condition" : "");
    }
    Row *rows = sort_rows(result, arguments->meaning);
    for (int64_t row = 0; row < rfeast_result_count(result); row++) {
        const int64_t k = rows ? rows[row].pair : row;
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        fprintf(stream, "%6lld", (long long)k + 1);
        const double error = print_value(stream, pair, arguments->meaning, is_damped);
        fprintf(stream, "  %9.1e", pair->residual);
        if (isnan(error))
            fprintf(stream, "  %9s", "-");
        else
            fprintf(stream, "  %9.1e", error);
        if (has_conditions)
            fprintf(stream, "  %9.1e", pair->condition);
        fprintf(stream, "%s%s%s\n", pair->flags & RFEAST_PAIR_ON_BOUNDARY ? "  boundary" : "",
                pair->flags & RFEAST_PAIR_AT_FLOOR ? "  floor" : "",
                pair->flags & RFEAST_PAIR_NOT_CONVERGED ? "  not converged" : "");
        flags |= pair->flags;
    }
    free(rows);
    return flags;
}

void print_table(FILE *stream, const Outcome *outcome) {
    const rfeast_result *result = outcome->result;
    if (!result) {
        print_count(stream, outcome);
        return;
    }
    const uint32_t flags = print_pairs(stream, result, outcome->arguments);
    const long long count = rfeast_result_count(result);
    const long long iterations = rfeast_result_iterations(result);
    fprintf(stream, "%s%lld eigenvalue%s %s (n = %lld, %lld iteration%s, %.3g s)\n",
            count ? "\n" : "", count, count == 1 ? "" : "s",
            strcmp(outcome->status, "converged") == 0
                ? (outcome->arguments->request.count > 0 ? "as asked: converged and complete"
                                                         : "in the region: converged and complete")
                : "found; NOT a final answer",
            (long long)outcome->n, iterations, iterations == 1 ? "" : "s",
            rfeast_result_statistics(result)->seconds_total);
    if (outcome->exact_count >= 0)
        fprintf(stream, "The exact count is %lld.\n", (long long)outcome->exact_count);
    if (outcome->arguments->hertz)
        fprintf(stream, "%s\n", hertz_convention(outcome->arguments->meaning));
    if (flags & RFEAST_PAIR_ON_BOUNDARY)
        fputs("boundary: on the boundary to within its error, so it may lie on either side\n",
              stream);
    if (flags & RFEAST_PAIR_AT_FLOOR)
        fputs("floor: the residual misses the tolerance, and rounding allows no better\n", stream);
}
