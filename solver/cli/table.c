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

/* Returns the flags of all pairs together. */
static uint32_t print_pairs(FILE *stream, const rfeast_result *result, bool has_conditions) {
    uint32_t flags = 0;
    if (rfeast_result_count(result) > 0)
        fprintf(stream, "%6s  %23s  %23s  %9s  %9s%s\n", "#", "real part", "imaginary part",
                "residual", "error", has_conditions ? "  condition" : "");
    for (int64_t k = 0; k < rfeast_result_count(result); k++) {
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        fprintf(stream, "%6lld  %23.15e  %23.15e  %9.1e", (long long)k + 1, pair->value.re,
                pair->value.im, pair->residual);
        if (isnan(pair->error))
            fprintf(stream, "  %9s", "-");
        else
            fprintf(stream, "  %9.1e", pair->error);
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
    const uint32_t flags = print_pairs(stream, result, outcome->arguments->options.left_vectors);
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
    if (flags & RFEAST_PAIR_ON_BOUNDARY)
        fputs("boundary: on the boundary to within its error, so it may lie on either side\n",
              stream);
    if (flags & RFEAST_PAIR_AT_FLOOR)
        fputs("floor: the residual misses the tolerance, and rounding allows no better\n", stream);
}
