#include "plan/explain.h"

#include "verify/polynomial_bound.h"

#include <stdarg.h>
#include <stdio.h>

enum { LINE_SIZE = 1024, PHRASE_SIZE = 200 };

void explain_line(const Request *request, const char *format, ...) {
    char line[LINE_SIZE];
    if (!request->options.explain)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const ParallelSettings ours = parallel_enter_callback();
    request->options.explain(line, request->options.monitor_context);
    parallel_leave(ours);
}

static void describe_goal(const Goal *goal, char text[PHRASE_SIZE]) {
    const Region *region = &goal->region;
    const long long count = goal->count;
    if (goal_is_walk(goal))
        snprintf(text, PHRASE_SIZE, "the first %lld %s %.6g", count,
                 goal->sign > 0 ? "above" : "below", goal->start);
    else if (goal_is_half_plane(goal))
        snprintf(text, PHRASE_SIZE, "the %lld %s", count,
                 goal->sign > 0 ? "leftmost" : "rightmost");
    else if (count > 0 && !goal_is_nearest(goal))
        snprintf(text, PHRASE_SIZE, "the %lld %s", count,
                 goal_is_largest(goal) ? "largest" : "that rank first");
    else if (count > 0)
        snprintf(text, PHRASE_SIZE, "the %lld nearest to %.6g%+.6gi", count, creal(goal->sigma),
                 cimag(goal->sigma));
    else if (region->shape == SHAPE_INTERVAL)
        snprintf(text, PHRASE_SIZE, "[%.6g, %.6g]", creal(region->low), creal(region->high));
    else if (region->shape == SHAPE_RECTANGLE)
        snprintf(text, PHRASE_SIZE, "[%.6g, %.6g] x [%.6g, %.6g]i", creal(region->low),
                 creal(region->high), cimag(region->low), cimag(region->high));
    else
        snprintf(text, PHRASE_SIZE, "the ellipse round %.6g%+.6gi with half-axes %.6g and %.6g",
                 creal(region->center), cimag(region->center), region->half_width,
                 region->half_height);
}

static const char *reason_of(Advice advice) {
    switch (advice.kind) {
    case ADVICE_CONTOUR:
        return "the contour is cheaper";
    case ADVICE_DENSE:
        return "the dense engine is cheaper";
    case ADVICE_SPLIT:
        return advice.split.pieces > 0 ? "parts are cheaper" : "close eigenvalues slow it down";
    case ADVICE_COUNT:
        return advice.is_slow ? "close eigenvalues slow it down" : "it needs an exact count";
    case ADVICE_RESCALE:
        return "the eigenvalues need another scaling";
    default:
        return "the budget is spent";
    }
}

static void describe_outcome(const Step *step, char text[LINE_SIZE]) {
    const Report *report = &step->report;
    if (report->outcome == ENGINE_DECLINED)
        snprintf(text, LINE_SIZE, "declined, as %s", reason_of(report->advice));
    else if (report->outcome == ENGINE_FAILED)
        snprintf(text, LINE_SIZE, "failed: %.500s", report->error.message);
    else if (step_has_passed(step))
        snprintf(text, LINE_SIZE, "passed with %d pairs", step->piece.count);
    else
        snprintf(text, LINE_SIZE, "did not pass: %s", step->piece.status.message);
}

void explain_step(const Plan *plan, const Step *step) {
    static const char *const scalings[] = {", unscaled", "", ", scaled thoroughly",
                                           ", scaled by its vectors"};
    char goal[PHRASE_SIZE];
    char outcome[LINE_SIZE];
    if (!plan->request->options.explain)
        return;
    describe_goal(&step->goal, goal);
    describe_outcome(step, outcome);
    explain_line(plan->request, "step %d: %s%s on %s%s%s; predicted %.2g s, took %.2g s; %s",
                 (int)(step - plan->steps) + 1,
                 step->engine ? step->engine->name : "the paper's loop",
                 step->engine == &products_engine ? " with a Cayley transform" : "", goal,
                 step->piece.is_mirrored ? " and its mirror image" : "", scalings[step->scaling],
                 1e-9 * step->report.predicted, step->report.seconds, outcome);
}

void explain_products(const Request *request, const Operator *op, const Piece *piece,
                      double seconds) {
    char goal[PHRASE_SIZE];
    char filter[PHRASE_SIZE] = "";
    char outcome[LINE_SIZE] = "declined, as factors are cheaper";
    describe_goal(request->goal, goal);
    if (op->filter.degree > 0)
        snprintf(filter, sizeof filter, ", with a Chebyshev filter of degree %d",
                 op->filter.degree);
    if (piece->status.code == STATUS_PASSED)
        snprintf(outcome, sizeof outcome, "passed with %d pairs, and a chance of %g for a miss",
                 piece->count, MISS_CHANCE);
    else if (piece->status.code != STATUS_UNVERIFIED)
        snprintf(outcome, sizeof outcome, "did not pass: %s", piece->status.message);
    explain_line(request, "%lld products on %s%s; took %.2g s; %s",
                 (long long)op->statistics->products, goal, filter, seconds, outcome);
}

void explain_toar(const Request *request, const Piece *piece, const ToarReport *report) {
    static const char *const endings[] = {
        "passed",
        "declined, since a function needs a smaller region",
        "declined, since it converges too slowly",
        "declined, since a multiple eigenvalue needs a region of its own",
        "stalled",
        "found T singular"};
    const rfeast_statistics *own = &report->statistics;
    const Goal goal = goal_of_region(piece->region);
    char phrase[PHRASE_SIZE];
    describe_goal(&goal, phrase);
    explain_line(request,
                 "toar on %s, with %d states, %d probes and %lld columns, took %.3g s: %s, with %d "
                 "pairs%s%s",
                 phrase, report->states, report->probes, (long long)own->subspace,
                 own->seconds_prepare + own->seconds_factor + own->seconds_filter +
                     own->seconds_project + own->seconds_reduced + own->seconds_residuals,
                 endings[report->ending], piece->count, report->ending == TOAR_STALLED ? "; " : "",
                 report->ending == TOAR_STALLED ? piece->status.message : "");
}
