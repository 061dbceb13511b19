/* The output for people. */
#include "outcome.h"

#include <math.h>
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

/* The pair that is printed after pair `last`, which is -1 at first. Frequencies go in ascending
 * order, and keep their numbers. */
static int64_t next_row(const rfeast_result *result, Meaning meaning, int64_t last) {
    const double former =
        last < 0 ? -INFINITY : hertz_of(meaning, rfeast_result_pair(result, last)->value).natural;
    double least = INFINITY;
    int64_t next = rfeast_result_count(result);
    if (meaning == MEANS_NOTHING)
        return last + 1;
    for (int64_t k = 0; k < rfeast_result_count(result); k++) {
        const double own = hertz_of(meaning, rfeast_result_pair(result, k)->value).natural;
        if (own < least && (own > former || (own == former && k > last))) {
            least = own;
            next = k;
        }
    }
    return next;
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
    for (int64_t k = next_row(result, arguments->meaning, -1); k < rfeast_result_count(result);
         k = next_row(result, arguments->meaning, k)) {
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
