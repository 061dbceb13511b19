/* The public counts, and the filter function. */
#include "method/winding.h"
#include "subspace/trace.h"

enum { ESTIMATE_NODES = 32, ESTIMATE_SAMPLES = 4 * PANEL_WIDTH };

static bool estimate_count(Run *run, TraceEstimate *trace, rfeast_error *error) {
    Filter *filter = &run->filter;
    const Region *region = &run->region;
    const Region contour = region->shape == SHAPE_INTERVAL ? region_contour(region) : *region;
    const int nodes = run->options.nodes ? ((int)run->options.nodes + 3) / 4 * 4 : ESTIMATE_NODES;
    const rfeast_quadrature rule =
        run->options.quadrature ? run->options.quadrature : RFEAST_QUADRATURE_GAUSS_HALVES;
    return filter_set_contour(filter, &contour, rule, nodes, error) &&
           filter_reserve(filter, (Demand){filter_is_complex(filter), 3 * ESTIMATE_SAMPLES, 0, 1},
                          error) &&
           trace_estimate(filter, ESTIMATE_SAMPLES, true, run->options.seed, trace, error) &&
           run_check_regular(run, error) &&
           (isfinite(trace->count + trace->blur) ||
            FAIL(error, RFEAST_ERROR_UNDECIDED,
                 "cannot estimate the count: a node lies on an eigenvalue; move the boundary a "
                 "little"));
}

rfeast_code rfeast_count_estimate(const rfeast_matrix *a, const rfeast_matrix *b,
                                  const rfeast_region *region, const rfeast_options *options,
                                  double *estimate, double *uncertainty, rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    Run run;
    TraceEstimate trace = {0};
    const bool ok = run_begin(&run, &(Request){a, b, NULL, region, options, &team},
                              PURPOSE_ESTIMATE, &outcome) &&
                    ((estimate && uncertainty) ||
                     FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "an output pointer is NULL")) &&
                    estimate_count(&run, &trace, &outcome);
    if (ok) {
        /* An eigenvalue on the contour counts 1/2, and adds 1/4 to the blur. */
        *estimate = trace.count;
        *uncertainty = 2 * trace.standard_error + 2 * trace.blur;
    }
    return error_return(run_end(&run, ok, &outcome), &outcome, error);
}

rfeast_code rfeast_count_exact(const rfeast_matrix *a, const rfeast_matrix *b,
                               const rfeast_region *region, const rfeast_options *options,
                               int64_t *count, rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    Run run;
    const bool ok =
        run_begin(&run, &(Request){a, b, NULL, region, options, &team}, PURPOSE_DETERMINANTS,
                  &outcome) &&
        (count || FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL")) &&
        winding_count(&run, count, &outcome);
    return error_return(run_end(&run, ok, &outcome), &outcome, error);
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
        const Region contour = region_contour(region);
        ok = quadrature_create(&rule, &contour,
                               quadrature ? quadrature : RFEAST_QUADRATURE_GAUSS_HALVES, (int)nodes,
                               false, &outcome);
    }
    for (int64_t k = 0; k < count && ok; k++)
        values[k] = complex_to_api(quadrature_filter(&rule, complex_from_api(points[k])));
    quadrature_free(&rule);
    return error_return(ok, &outcome, error);
}
