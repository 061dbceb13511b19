/* The choice of nodes and passes, by the cost model. */
#include "engine/design.h"

#include "subspace/basis.h"

#include <float.h>

/* Each pass halves the coefficient of an eigenvector on the contour, which costs accuracy. So
 * passes <= max(MOST_PASSES, FEW_NODES_DEGREE / nodes). */
enum { MOST_PASSES = 6, FEW_NODES_DEGREE = 80 };

/* The subspace aims at TOLERANCE_MARGIN times the tolerance, so that one extraction is usually
 * enough. The aim is clamped to [FINEST_ACCURACY, LOOSEST_ACCURACY]. */
static const double TOLERANCE_MARGIN = 0.3;
static const double LOOSEST_ACCURACY = 1e-7;
static const double FINEST_ACCURACY = 1e-12;

/* Nor does it aim below min(NOISE_MARGIN * noise, MOST_NOISE), for the rounding of the solves. */
static const double NOISE_MARGIN = 10;
static const double MOST_NOISE = 1e-3;

/* A centre within this part of the region's size counts as on the real axis. */
static const double AXIS_DISTANCE = 0.1;

/* At the axis, the Gauss rule reaches an accuracy at min(MOST, BASE + SLOPE d) times the
 * logarithmic distance d of the trapezoid rule. This is a fit to its filter. */
static const double GAUSS_BASE = 0.4;
static const double GAUSS_SLOPE = 1.7;
static const double GAUSS_MOST = 1.1;

/* Columns = SPARE_RATIO * excess * (count + SPARE_COUNT) + SPARE_COLUMNS, since a second batch
 * costs more than a few idle columns. */
static const double SPARE_COUNT = 2;
static const double SPARE_RATIO = 1.1;
static const double SPARE_COLUMNS = 12;

/* More nodes must lower the time by this factor, since they also take memory. If no plan fits,
 * FALLBACK_NODES serve to report the need. */
static const double CLEAR_GAIN = 0.95;
enum { FALLBACK_NODES = 32 };

Design design_filter(const Run *run) {
    const Pencil *pencil = run->pencil;
    const double size = region_size(&run->region);
    const double reach = region_reach(&run->region);
    const double noise =
        DBL_EPSILON * (pencil->norm[MATRIX_A] / pencil->norm[MATRIX_B] + reach) / size;
    const double wanted =
        fmin(TOLERANCE_MARGIN * run->options.tolerance * reach / size, LOOSEST_ACCURACY);
    /* Most spectra cross a contour near the real axis, if it crosses that. There the Gauss rule on
     * each half is much the sharper; elsewhere it is somewhat the blunter. */
    const bool is_on_axis = fabs(cimag(run->region.center)) <= AXIS_DISTANCE * size;
    const rfeast_quadrature rule =
        is_on_axis ? RFEAST_QUADRATURE_GAUSS_HALVES : RFEAST_QUADRATURE_TRAPEZOID;
    return (Design){fmax(fmax(wanted, FINEST_ACCURACY), fmin(NOISE_MARGIN * noise, MOST_NOISE)),
                    run->options.quadrature ? run->options.quadrature : rule};
}

int design_most_moments(int nodes) {
    return min_int(nodes, USUAL_MOMENTS);
}

Batch design_batch(double columns, int most_moments, int probes) {
    const int sources =
        panel_count((int)ceil(columns / most_moments) + probes) * PANEL_WIDTH - probes;
    return (Batch){sources, (int)ceil(columns / sources)};
}

/* The block, and its successor or its Ritz vectors. The Hermitian rotation holds a third. */
Demand design_demand(const Run *run, bool is_complex, double width, Batch batch) {
    const double blocks = pencil_is_hermitian(run->pencil) ? 3 : 2;
    return (Demand){is_complex, blocks * (width + PROBES) + 2.0 * batch.sources + 3 * PROBES, width,
                    batch.moments, false};
}

/* The block must hold every eigenvector that the filter leaves above the accuracy. With evenly
 * spread eigenvalues, their number over the count is the distance in radii at which it falls that
 * low: along the real axis for the Gauss rule, and squared, for a filled plane, otherwise. Returns
 * its logarithm. */
static double log_excess(Design design, int nodes, int passes) {
    const double degree = fmax(1, nodes * passes - design_most_moments(nodes));
    const double distance = log(1 / design.accuracy) / degree;
    return distance * (design.rule == RFEAST_QUADRATURE_GAUSS_HALVES
                           ? fmin(GAUSS_MOST, GAUSS_BASE + GAUSS_SLOPE * distance)
                           : 2);
}

static bool is_complex_problem(const Run *run, Design design, int nodes) {
    return !filter_can_fold(&run->filter, &run->region, design.rule, nodes);
}

static int nodes_per_group(const Run *run, Design design, int nodes) {
    const int sharers = (is_complex_problem(run, design, nodes) ? 1 : 2) * run->filter.team->groups;
    return (nodes + sharers - 1) / sharers;
}

/* Factors that cannot be kept are made again in each pass, and a schedule that does not fit at all
 * takes for ever. */
static Schedule schedule_with(const Run *run, Design design, double count, int nodes, int passes) {
    const ShiftedCost *cost = &run->filter.planned_cost;
    const bool is_complex = is_complex_problem(run, design, nodes);
    const double n = run->pencil->n;
    const int own = nodes_per_group(run, design, nodes);
    const double excess = exp(log_excess(design, nodes, passes));
    const double columns = SPARE_RATIO * fmin(n, excess * (count + SPARE_COUNT)) + SPARE_COLUMNS;
    /* Spectra are often denser outside than in, and then a blunt filter costs far more than
     * planned. */
    const double feared_rank = fmin(n, (2 * excess - 1) * (count + SPARE_COUNT));
    const Batch batch = design_batch(columns, design_most_moments(nodes), PROBES);
    const int panels = panel_count(batch.sources + PROBES);
    const int slots = filter_count_slots(
        &run->filter, design_demand(run, is_complex, batch.sources * batch.moments, batch));
    if (slots == 0)
        return (Schedule){passes, columns, INFINITY};
    const int at_once = min_int(cost->factors_at_once, slots);
    const int rounds = (own + at_once - 1) / at_once;
    const int again = (max_int(0, own - slots) + at_once - 1) / at_once;
    const double factoring =
        cost->times.factor * (rounds + (passes - 1) * again) + cost->times.store * own;
    const double solving = cost->times.solve * own * passes * panels;
    const double dense = cost_dense_eigen(feared_rank, is_complex, false) +
                         cost_projection(n, feared_rank, count, is_complex) / parallel_threads();
    return (Schedule){passes, columns, factoring + solving + dense};
}

Schedule design_schedule(const Run *run, Design design, double count, int nodes, int most_passes) {
    /* If nothing fits, the most passes have the least need to report. */
    int passes = min_int(most_passes, max_int(MOST_PASSES, FEW_NODES_DEGREE / nodes));
    Schedule best = schedule_with(run, design, count, nodes, passes);
    while (--passes > 0) {
        const Schedule schedule = schedule_with(run, design, count, nodes, passes);
        best = schedule.time < best.time ? schedule : best;
    }
    return best;
}

int design_nodes(const Run *run, Design design, double count) {
    static const int choices[] = {8, 16, 24, 32, 48, 64, 96};
    double least_time = INFINITY;
    int nodes = FALLBACK_NODES;
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
        const double time = design_schedule(run, design, count, choices[k], INT32_MAX).time;
        if (time < CLEAR_GAIN * least_time) {
            least_time = time;
            nodes = choices[k];
        }
    }
    return nodes;
}
