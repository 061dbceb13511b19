/* The public counts, and the filter function. */
#include "plan/line.h"
#include "plan/opening.h"
#include "problem/constrained.h"
#include "problem/transversal.h"
#include "subspace/trace.h"
#include "verify/determinant.h"
#include "verify/winding.h"

enum { ESTIMATE_NODES = 32, ESTIMATE_SAMPLES = 4 * PANEL_WIDTH };

/* The filter is near 1 along the middle of a long rectangle only if the nodes lie closer than its
 * width. NODES_PER_ASPECT for each unit of its aspect leave an error of a few percent. Past
 * MOST_ESTIMATE_NODES, the exact count is the cheaper. */
static const double NODES_PER_ASPECT = 4;
enum { MOST_ESTIMATE_NODES = 256 };

static double estimate_nodes(const Run *run) {
    const Region *region = &run->region;
    if (run->options.nodes)
        return 4 * ceil((double)run->options.nodes / 4);
    if (region->shape == SHAPE_INTERVAL)
        return ESTIMATE_NODES;
    const double aspect = region_size(region) / fmin(region->half_width, region->half_height);
    return ESTIMATE_NODES + 4 * floor(NODES_PER_ASPECT * (aspect - 1) / 4);
}

/* An eigenvalue on the contour counts 1/2, and adds 1/4 to the blur. Where sampling is mostly
 * noise, the trace comes from determinants instead, and the gap between two rules shows its error.
 */
static bool estimate_count(Run *run, double *estimate, double *uncertainty, rfeast_error *error) {
    Filter *filter = &run->filter;
    const Region *region = &run->region;
    const Region contour = region->shape == SHAPE_INTERVAL ? region_contour(region) : *region;
    const int nodes = (int)estimate_nodes(run);
    const rfeast_quadrature rule =
        run->options.quadrature ? run->options.quadrature : RFEAST_QUADRATURE_GAUSS_HALVES;
    TraceEstimate trace;
    if (!filter_set_contour(filter, &contour, rule, nodes, error) ||
        !filter_reserve(filter,
                        (Demand){filter_is_complex(filter), 3 * ESTIMATE_SAMPLES, 0, 1, false},
                        error) ||
        !trace_estimate(filter, ESTIMATE_SAMPLES, true, run->options.seed, &trace, error) ||
        !run_check_regular(run, error))
        return false;
    *estimate = trace.count;
    *uncertainty = 2 * trace.standard_error + 2 * trace.blur;
    if (trace_is_usable(&trace))
        return true;
    double finer = 0;
    if (!determinant_trace(run, &filter->quadrature, estimate, error) ||
        !filter_set_contour(filter, &contour, rule, nodes + 8, error) ||
        !determinant_trace(run, &filter->quadrature, &finer, error))
        return false;
    *uncertainty = 2 + 3 * fabs(finer - *estimate);
    *estimate = finer;
    return true;
}

/* Where an eigenvalue on the boundary stops the exact count, a region that is wider by so much
 * serves, and the difference is the uncertainty. */
static const double NARROW_WIDENING = 1e-3;

static bool count_narrow(Run *run, double *estimate, double *uncertainty, rfeast_error *error) {
    const Region asked = run->region;
    int64_t counts[2] = {0};
    bool ok = winding_count(run, &counts[0], error);
    counts[1] = counts[0];
    if (!ok && error->code == RFEAST_ERROR_UNDECIDED) {
        run->region = region_scaled(&asked, 1 + NARROW_WIDENING);
        ok = winding_count(run, &counts[1], error);
        run->region = region_scaled(&asked, 1 - NARROW_WIDENING);
        ok = ok && winding_count(run, &counts[0], error);
    }
    *estimate = (double)(counts[0] + counts[1]) / 2;
    *uncertainty = (double)(counts[1] - counts[0]) / 2;
    return ok;
}

/* Where the answer goes: `count` for an exact one, else the other two. */
typedef struct {
    int64_t *count;
    double *estimate, *uncertainty;
    Triangular form;
    bool may_be_rescaled; /* another scaling could decide what this one has not */
} Answer;

static bool count_task(Run *run, void *context, rfeast_error *error) {
    const Answer *answer = context;
    if (answer->count)
        return winding_count(run, answer->count, error);
    return run->options.nodes || estimate_nodes(run) <= MOST_ESTIMATE_NODES
               ? estimate_count(run, answer->estimate, answer->uncertainty, error)
               : count_narrow(run, answer->estimate, answer->uncertainty, error);
}

static bool count_by_inertia(Census *census, const Request *request, int64_t *count,
                             rfeast_error *error) {
    double ends[2];
    int below[2] = {0};
    const bool has_section = region_real_section(&request->goal->region, ends);
    for (int k = 0; k < 2; k++) {
        bool is_certain = false;
        if (has_section && !census_count(census, ends[k], &below[k], &is_certain, error))
            return false;
        if (!is_certain && !problem_check_regular(census->problem, request, error))
            return false;
        if (!is_certain && has_section)
            return fail_at_boundary(ends[k], error);
    }
    *count = below[1] - below[0];
    return true;
}

/* Only a real spectrum can be counted on an interval. A pencil that is Hermitian only to its
 * printed digits is left to the argument principle. */
static bool count_core(Census *census, const Request *request, Answer *answer,
                       rfeast_error *error) {
    Request own = *request;
    Goal finite = *request->goal;
    const Region *region = &request->goal->region;
    double ends[] = {creal(region->low), creal(region->high)};
    const bool is_interval = region->shape == SHAPE_INTERVAL;
    const bool is_unbounded = region_is_unbounded(region);
    if (is_unbounded
            ? !opening_need_census(census, request->goal, error)
            : answer->count && (is_interval || pencil_is_hermitian(&census->problem->pencil)) &&
                  !census_open(census, error))
        return false;
    if (answer->count && census_is_of_pencil(census))
        return count_by_inertia(census, request, answer->count, error);
    if (answer->count && is_interval && !census->applies)
        return FAIL(error, RFEAST_ERROR_UNDECIDED,
                    "cannot decide the count: only a Hermitian pencil with a definite or "
                    "semidefinite A or B can be counted on an interval; give a thin rectangle");
    const bool is_tightened =
        is_interval && census->applies && problem_is_far(census->problem, region);
    if (is_tightened && !line_tighten(census, ends, error))
        return false;
    if (is_tightened)
        finite.region = region_box(SHAPE_INTERVAL, ends[0], ends[1]);
    own.goal = &finite;
    answer->may_be_rescaled = !pencil_is_hermitian(&census->problem->pencil) && !is_tightened;
    return (is_tightened && !(ends[0] < ends[1])) ||
           run_on(census->problem, &own, PURPOSE_COUNT, count_task, answer, error);
}

static bool add_triangular(const Problem *problem, const Region *asked, const Answer *answer,
                           rfeast_error *error) {
    const Region region = problem_real_enough(problem, asked);
    for (int k = 0; k < triangular_count(&answer->form); k++) {
        const double complex value = triangular_value(&answer->form, k);
        const double slack = DBL_EPSILON * cabs(value) + region_rounding(&region);
        if (!isfinite(slack) || !region_reaches(&region, value, slack))
            continue;
        if (!answer->count)
            ++*answer->estimate;
        else if (region_distance(&region, value) >= -slack)
            return fail_at_boundary(value, error);
        else
            ++*answer->count;
    }
    return true;
}

static bool is_numerical(rfeast_code code) {
    return code == RFEAST_ERROR_SINGULAR_PENCIL || code == RFEAST_ERROR_NUMERICAL ||
           code == RFEAST_ERROR_UNDECIDED;
}

static bool count_on(Problem *problem, const Request *request, void *context, rfeast_error *error) {
    Answer *answer = context;
    Census census = {.problem = problem, .request = request};
    const bool ok =
        count_core(&census, request, answer, error) ||
        (answer->may_be_rescaled && is_numerical(error->code) &&
         problem_rescale(problem, request,
                         (PencilScaling){SCALING_THOROUGH, problem->scaling.magnitude, NULL, NULL},
                         error) &&
         run_on(problem, request, PURPOSE_COUNT, count_task, answer, error));
    census_free(&census);
    return ok && add_triangular(problem, &request->goal->region, answer, error);
}

static bool check_count(const Request *request, Answer answer, rfeast_error *error) {
    if (request->goal->count > 0 && !request->goal->is_settled)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "a count needs a region, and not a number");
    return answer.count || (answer.estimate && answer.uncertainty) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "an output pointer is NULL");
}

/* A half-plane is counted as far as its reach, and the outside of a disk by the inside. */
static bool count_reduced(Request request, Answer *answer, rfeast_error *error) {
    const Goal *asked = request.goal;
    const int n = request.a->n;
    const bool is_outside = asked->is_settled && goal_is_largest(asked);
    const Goal finite = goal_of_region(asked->is_settled && !is_outside
                                           ? goal_half_plane(asked, asked->level, asked->reach)
                                           : asked->region);
    request.goal = &finite;
    if (answer->count)
        *answer->count = 0;
    else
        *answer->estimate = *answer->uncertainty = 0;
    if (!(is_outside && asked->level >= 0) &&
        !(triangular_eliminate(&answer->form, &request, error) &&
          problem_task(&request, SCALING_QUICK, count_on, answer, error)))
        return false;
    if (is_outside && answer->count)
        *answer->count = n - *answer->count;
    else if (is_outside)
        *answer->estimate = n - *answer->estimate;
    return true;
}

static rfeast_code count_request(Request request, const rfeast_options *options, Answer answer,
                                 rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    Reduction reduction = {0};
    Transversal transversal = {0};
    Progress progress;
    request.team = &team;
    request.progress = &progress;
    const bool ok = request_complete(&request, options, &outcome) &&
                    check_count(&request, answer, &outcome) &&
                    constrained_drop(&request, &reduction, &outcome) &&
                    transversal_permute(&request, &transversal, &outcome) &&
                    count_reduced(request, &answer, &outcome);
    triangular_free(&answer.form);
    transversal_free(&transversal);
    reduction_free(&reduction);
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_count_constrained(const rfeast_matrix *a, const rfeast_matrix *b, int64_t *count,
                                     rfeast_error *error) {
    rfeast_error outcome;
    int constrained = 0;
    const bool ok = ((a && count && (!b || b->n == a->n)) ||
                     FAIL(&outcome, RFEAST_ERROR_ARGUMENT,
                          "this needs A, a B of its order or none, and the output pointer")) &&
                    constrained_count(a, b, &constrained, &outcome);
    if (ok)
        *count = constrained;
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_count_estimate(const rfeast_matrix *a, const rfeast_matrix *b,
                                  const rfeast_region *region, const rfeast_options *options,
                                  double *estimate, double *uncertainty, rfeast_error *error) {
    return count_request((Request){.a = a, .b = b, .goal = region}, options,
                         (Answer){.estimate = estimate, .uncertainty = uncertainty}, error);
}

rfeast_code rfeast_count_exact(const rfeast_matrix *a, const rfeast_matrix *b,
                               const rfeast_region *region, const rfeast_options *options,
                               int64_t *count, rfeast_error *error) {
    return count_request((Request){.a = a, .b = b, .goal = region}, options,
                         (Answer){.count = count}, error);
}

rfeast_code rfeast_filter_evaluate(const rfeast_region *region, rfeast_quadrature quadrature,
                                   int64_t nodes, int64_t count, const rfeast_complex *points,
                                   rfeast_complex *values, rfeast_error *error) {
    rfeast_error outcome;
    Quadrature rule = {0};
    bool ok =
        (region && (count <= 0 || (points && values)) && nodes >= 1 && nodes <= MOST_NODES &&
         (unsigned)quadrature <= RFEAST_QUADRATURE_TRAPEZOID) ||
        FAIL(&outcome, RFEAST_ERROR_ARGUMENT,
             "the filter needs a region, both arrays, a known rule and 1 to %d nodes", MOST_NODES);
    if (ok) {
        const Region contour = region_contour(&region->region);
        ok = quadrature_create(&rule, &contour,
                               quadrature ? quadrature : RFEAST_QUADRATURE_GAUSS_HALVES, (int)nodes,
                               false, &outcome);
    }
    for (int64_t k = 0; k < count && ok; k++)
        values[k] = complex_to_api(quadrature_filter(&rule, complex_from_api(points[k])));
    quadrature_free(&rule);
    return error_return(ok, &outcome, error);
}
