#include "verify/completeness.h"

#include "verify/standing.h"

#include "dense/qr.h"
#include "subspace/sketch.h"

#include <float.h>

/* What pairs outside leave behind dies in further passes of the filter, and a missing eigenvector
 * does not. A pass takes one panel of solves. They end after PATIENCE in a row that do not halve
 * the bound, which outlasts the transient growth on the pencils of `make property`. */
enum { MOST_PASSES = 24, PATIENCE = 3 };

/* A pair outside is undamped if a pass leaves more than this part of it, relative to the least
 * inside. */
static const double UNDAMPED_PART = 0.5;

/* Vectors with a smaller pivot, relative to their length, span their subspace to less than half of
 * the digits. */
static const double LEAST_PIVOT = 1e-7;

/* An invariant subspace must have a residual below this times the region's size, or at the floor:
 * the same as a pair. */
static const double SUBSPACE_DISTANCE = 1e-6;

/* A missing eigenvalue this many errors from a returned one could hide a hundredth of itself in
 * that pair's residual, or less. A nearer one counts as a copy. */
static const double COPY_ERRORS = 100;

bool remainder_start(Remainder *remainder, const Probes *probes, rfeast_error *error) {
    const Block z = probes->vectors;
    *remainder = (Remainder){0};
    if (!block_create(&remainder->rest, z.rows, PROBES, z.is_complex, error))
        return false;
    block_copy(z, remainder->rest);
    return true;
}

void remainder_free(Remainder *remainder) {
    block_free(&remainder->rest);
    candidates_free(&remainder->undamped);
}

/* A lower bound on |mu - theta| (|f(mu)| / min |f|)^k over the region. It is at least the gap. Near
 * a node f is large, but then at mu as well as at theta: within `near` of theta, |f| falls by no
 * more than |f(theta)| / 2k, so |f|^k by no more than half. */
static double effective_gap(const Run *run, const Probes *probes, double complex theta) {
    const Quadrature *rule = &run->filter.quadrature;
    const double gap = region_gap(&run->region, theta);
    const double f = cabs(quadrature_filter(rule, theta));
    const double excess = pow(f / probes->least_filter, probes->passes);
    if (!(excess > 2))
        return gap;
    double slope = 0;
    double nearest = INFINITY;
    for (int j = 0; j < rule->count; j++) {
        const double complex z = rule->nodes[j].point;
        const double distance =
            fmin(cabs(z - theta), rule->is_folded ? cabs(conj(z) - theta) : INFINITY);
        slope += cabs(rule->nodes[j].weight) / distance / distance;
        nearest = fmin(nearest, distance);
    }
    const double near = fmin(nearest / 2, f / (4 * probes->passes * slope));
    return fmax(gap, fmin(gap * excess / 2, near));
}

/* |r| over that gap, with the rounding of r itself. */
static double leak_of(const Run *run, const Probes *probes, const Candidates *set, int k) {
    const Residual *residual = &set->assessments[k].residual;
    return fmax(residual->distance, residual->rounding) * residual->b_length /
           effective_gap(run, probes, set->pairs.values[k]);
}

/* What a pair outside does to the test if it is set aside, and if it is left to the passes. */
typedef struct {
    double leak, part, after_passes, damping;
} Burden;

static Burden burden_of(const Run *run, const Probes *probes, const Candidates *set, int k) {
    const double size =
        assessment_coefficient_size(&set->assessments[k]) / probes_least_gain(probes);
    const double part = size * set->assessments[k].residual.b_length;
    const double damping =
        probes->passes == 0
            ? 1
            : cabs(quadrature_filter(&run->filter.quadrature, set->pairs.values[k])) /
                  probes->least_filter;
    return (Burden){size * leak_of(run, probes, set, k), part,
                    part * pow(fmin(damping, 1), MOST_PASSES), damping};
}

/* The coefficients of an ill-conditioned cluster cancel, so it is best to set aside all pairs or
 * none. Only if they leak too much are those that the filter can remove left to it. */
bool remainder_set_aside(Remainder *remainder, const Run *run, const Probes *probes,
                         const Candidates *set, const bool *is_wanted, rfeast_error *error) {
    const int count = set->pairs.count;
    bool *is_taken = allocate(2 * (int64_t)count, sizeof *is_taken, error);
    if (!is_taken)
        return false;
    bool *is_undamped = is_taken + count;
    double total = remainder->leak;
    for (int k = 0; k < count; k++) {
        const Burden burden = is_wanted[k] ? (Burden){0} : burden_of(run, probes, set, k);
        is_taken[k] = burden.leak < burden.part;
        total += is_taken[k] ? burden.leak : 0;
    }
    bool takes_any = false;
    for (int k = 0; k < count; k++) {
        if (is_wanted[k])
            continue;
        const Burden burden = burden_of(run, probes, set, k);
        const bool needs_taking = !(burden.after_passes <= COMPLETENESS_LIMIT / count);
        is_taken[k] &=
            total <= LEAK_LIMIT || needs_taking || burden.leak < LEAK_LIMIT / (2 * count);
        is_undamped[k] = is_taken[k] && burden.damping > UNDAMPED_PART;
        takes_any |= is_taken[k];
        remainder->leak += is_taken[k] ? burden.leak : 0;
        const Residual *residual = &set->assessments[k].residual;
        if (needs_taking && residual_is_at_floor(residual))
            remainder->rounding_leak +=
                burden.leak * residual->rounding / fmax(residual->distance, residual->rounding);
    }
    Candidates undamped = {0};
    const bool ok =
        !takes_any || (candidates_add_terms(set, is_taken, -1, remainder->rest, error) &&
                       candidates_select(&undamped, set, is_undamped, error) &&
                       candidates_append(&remainder->undamped, &undamped, error));
    candidates_free(&undamped);
    free(is_taken);
    return ok;
}

/* What is taken out of B times the rest, before each pass. Either block may be empty. */
typedef struct {
    Block span;     /* an orthonormal basis of B times the returned vectors */
    Block undamped; /* B times the undamped vectors, with that span projected out */
} Deflation;

static bool project_out(Block span, Block x, rfeast_error *error) {
    Block coordinates = {0};
    if (span.columns == 0 || x.columns == 0)
        return true;
    if (!block_create(&coordinates, span.columns, x.columns, x.is_complex, error))
        return false;
    /* Twice, because x may lie almost wholly in the span. */
    for (int round = 0; round < 2; round++) {
        block_project(span, x, coordinates);
        block_multiply(-1, span, coordinates, 1, x);
    }
    block_free(&coordinates);
    return true;
}

/* Takes the undamped pairs out of `rest` by least squares, unless that adds too much to *leak. */
static bool fit_undamped(const Run *run, const Probes *probes, const Candidates *set, Block images,
                         double gain, Block rest, double *leak, rfeast_error *error) {
    const int m = images.columns;
    Block work = {0};
    if (m == 0)
        return true;
    if (!block_create(&work, rest.rows, m + PROBES, rest.is_complex, error))
        return false;
    block_copy(images, work);
    block_copy(rest, block_columns(work, m, PROBES));
    const bool ok = qr_reduce(work, m, error);
    const Block coefficients = block_rows(block_columns(work, m, PROBES), 0, m);
    block_solve_left(work, coefficients);
    double added = 0;
    for (int k = 0; k < m; k++)
        added += block_norm(block_rows(coefficients, k, 1)) / sqrt(PROBES) / gain *
                 leak_of(run, probes, set, k);
    if (ok && *leak + added <= (*leak + LEAK_LIMIT) / 2) {
        block_multiply(-1, images, coefficients, 1, rest);
        *leak += added;
    }
    block_free(&work);
    return ok;
}

/* Lowers *bound to the least that B times `vectors` gives, with up to `passes` further passes. */
static bool bound_rest(Run *run, const Probes *probes, const Remainder *remainder, Block vectors,
                       Deflation deflation, int passes, double *bound, rfeast_error *error) {
    Block rest = {0};
    Block filtered = {0};
    bool ok = block_create(&rest, vectors.rows, PROBES, vectors.is_complex, error) &&
              block_create(&filtered, vectors.rows, PROBES, vectors.is_complex, error) &&
              pencil_multiply(&run->workspace, MATRIX_B, vectors, rest, error);
    double gain = probes_least_gain(probes);
    double leak = remainder->leak;
    double mark = INFINITY;
    for (int pass = 0, idle = 0; ok; pass++) {
        ok = project_out(deflation.span, rest, error) &&
             fit_undamped(run, probes, &remainder->undamped, deflation.undamped, gain, rest, &leak,
                          error);
        const double length = block_norm(rest);
        const double part = length == 0 ? 0 : length / sqrt(PROBES) / gain;
        *bound = fmin(*bound, part / (1 - leak));
        idle = part < mark / 2 ? 0 : idle + 1;
        mark = idle ? mark : part;
        if (!ok || *bound <= COMPLETENESS_LIMIT || idle == PATIENCE || pass == passes ||
            probes->passes == 0 || !isfinite(part))
            break;
        gain *= probes->least_filter;
        ok = filter_pass(&run->filter, (Pass){.moments = 1, .without_b = PROBES}, rest, filtered,
                         error) &&
             pencil_multiply(&run->workspace, MATRIX_B, filtered, rest, error);
    }
    block_free(&rest);
    block_free(&filtered);
    return ok;
}

/* Creates an orthonormal basis of B x. *is_dependent says whether x hardly spans it. */
static bool span_images(Run *run, Block x, Block *span, bool *is_dependent, rfeast_error *error) {
    double least_pivot = 1;
    const bool ok = block_create(span, x.rows, x.columns, x.is_complex, error) &&
                    pencil_multiply(&run->workspace, MATRIX_B, x, *span, error) &&
                    qr_orthonormalize_checked(span, &least_pivot, error);
    *is_dependent = !(least_pivot >= LEAST_PIVOT);
    return ok;
}

/* Whether A x lies in `span`, which is that of B x, and its eigenvalues have the sum of the
 * returned ones. Rounding scatters those of a Jordan block, but keeps their sum. */
static bool check_invariant(Run *run, Block x, Block span, const Candidates *returned,
                            bool *is_invariant, rfeast_error *error) {
    const int m = x.columns;
    Block image = {0};
    Block small = {0};
    bool ok = block_create(&image, x.rows, m, x.is_complex, error) &&
              block_create(&small, m, 2 * m, x.is_complex, error) &&
              pencil_multiply(&run->workspace, MATRIX_B, x, image, error);
    const double b_length = ok ? block_norm(image) : 0;
    if (ok)
        block_project(span, image, block_columns(small, 0, m));
    ok = ok && pencil_multiply(&run->workspace, MATRIX_A, x, image, error);
    if (ok) {
        const Block coordinates = block_columns(small, m, m);
        const double size = standing_size(run, region_least_modulus(&run->region));
        const double rounding = DBL_EPSILON * run->pencil->norm[MATRIX_A] * block_norm(x);
        block_project(span, image, coordinates);
        block_multiply(-1, span, coordinates, 1, image);
        block_solve_left(small, coordinates);
        double complex mismatch = 0;
        double allowed = SUBSPACE_DISTANCE * size;
        for (int k = 0; k < m; k++) {
            mismatch += block_get(coordinates, k, k) - returned->pairs.values[k];
            allowed += returned->assessments[k].error;
        }
        *is_invariant = cabs(mismatch) <= allowed &&
                        block_norm(image) <=
                            fmax(SUBSPACE_DISTANCE * size * b_length, FLOOR_ROUNDINGS * rounding);
    }
    block_free(&image);
    block_free(&small);
    return ok;
}

/* The eigenvectors of a defective eigenvalue do not span its invariant subspace. The engine's
 * subspace of the same dimension then stands in, if it is invariant too. */
static bool span_returned(Run *run, const Proposal *proposal, const Candidates *set, Block *span,
                          bool *is_defective, bool *is_usable, rfeast_error *error) {
    const Pairs *returned = &set->pairs;
    Block subspace = {0};
    bool is_dependent = false;
    if (!span_images(run, returned->vectors, span, is_defective, error))
        return false;
    *is_usable = !*is_defective;
    const bool ok =
        *is_usable ||
        (proposal->find_subspace(proposal->engine, returned->count, returned->values, &subspace,
                                 error) &&
         (!subspace.data || (span_images(run, subspace, span, &is_dependent, error) &&
                             check_invariant(run, subspace, *span, set, is_usable, error))));
    block_free(&subspace);
    return ok;
}

static bool bound_by_deflation(Completeness *completeness, Run *run, const Proposal *proposal,
                               const Remainder *remainder, const Candidates *returned,
                               rfeast_error *error) {
    const Block rest = remainder->rest;
    const Block undamped = remainder->undamped.pairs.vectors;
    Deflation deflation = {0};
    bool is_usable = false;
    const bool ok =
        span_returned(run, proposal, returned, &deflation.span, &completeness->is_defective,
                      &is_usable, error) &&
        block_create(&deflation.undamped, rest.rows, undamped.columns, rest.is_complex, error) &&
        pencil_multiply(&run->workspace, MATRIX_B, undamped, deflation.undamped, error) &&
        project_out(deflation.span, deflation.undamped, error) &&
        (!is_usable || bound_rest(run, &proposal->probes, remainder, rest, deflation, MOST_PASSES,
                                  &completeness->bound, error));
    block_free(&deflation.span);
    block_free(&deflation.undamped);
    return ok;
}

/* A sketch shows the same as span_images, without a copy of the vectors. */
static bool are_independent(Run *run, Block x, bool *answer, rfeast_error *error) {
    Random random = random_start(run->options.seed, STREAM_SKETCH);
    Sketch sketch = {0};
    Block image = {0};
    double least_pivot = 0;
    const bool ok = sketch_create(&sketch, x.rows, x.columns, &random, error) &&
                    block_create(&image, sketch.rows, x.columns, x.is_complex, error) &&
                    sketch_apply(&sketch, &run->workspace, x, image, error) &&
                    qr_orthonormalize_checked(&image, &least_pivot, error);
    *answer = least_pivot >= SKETCH_DISTORTION * LEAST_PIVOT;
    sketch_free(&sketch);
    block_free(&image);
    return ok;
}

double tie_radius(const Problem *problem, double complex value, double error) {
    return fmax(error, fmin(COPY_ERRORS * error, problem_last_digits(problem, value)));
}

double tie_error(const Problem *problem, double complex value, double radius) {
    return radius <= problem_last_digits(problem, value) ? radius / COPY_ERRORS : radius;
}

/* Returns the best of the eigenvalues whose copies the goal spares. */
static OpenTie describe_copies(const Run *run, const Candidates *set, Copies *copies) {
    const Pairs *pairs = &set->pairs;
    OpenTie best = {0};
    for (int k = 0; k < pairs->count; k++) {
        const double complex value = pairs->values[k];
        const double radius = tie_radius(run->problem, value, set->assessments[k].error);
        copies[k] =
            (Copies){COPY_ERRORS * set->assessments[k].error,
                     goal_spares_copies(&run->goal, pairs->count, pairs->values, k, radius)};
        if (copies[k].is_spared &&
            (!best.exists || goal_rank(&run->goal, value) < goal_rank(&run->goal, best.value)))
            best = (OpenTie){true, value, radius};
    }
    return best;
}

static bool bound_by_krylov(Completeness *completeness, Run *run, const Proposal *proposal,
                            const Candidates *returned, rfeast_error *error) {
    const Pairs *pairs = &returned->pairs;
    KrylovBound bound = {INFINITY, INFINITY, INFINITY};
    Block span = {0};
    bool is_usable = pairs->count == 0 || returned->assessments[0].is_definite;
    Copies *copies = allocate(pairs->count, sizeof *copies, error);
    if (copies)
        completeness->tie = describe_copies(run, returned, copies);
    const bool ok = copies &&
                    (is_usable || are_independent(run, pairs->vectors, &is_usable, error)) &&
                    (is_usable || span_returned(run, proposal, returned, &span,
                                                &completeness->is_defective, &is_usable, error)) &&
                    (!is_usable || krylov_bound(proposal->krylov, &run->region, pairs->count,
                                                pairs->values, copies, &bound, error));
    completeness->bound = fmax(bound.elsewhere, bound.copies);
    completeness->tie.exists &= !(bound.spared_copies <= COMPLETENESS_LIMIT);
    block_free(&span);
    free(copies);
    return ok;
}

/* Only then can a pair have been proposed twice, which the probes would not show. */
static bool has_close_values(const Candidates *set) {
    const Pairs *pairs = &set->pairs;
    for (int k = 0; k < pairs->count && !set->assessments[k].is_definite; k++)
        for (int j = 0; j < k; j++)
            if (rough_modulus(pairs->values[j] - pairs->values[k]) <=
                set->assessments[j].error + set->assessments[k].error)
                return true;
    return false;
}

/* The engine's coefficients are good coefficients, and need no factorization of the vectors. One
 * pass then removes most of what the engine left out as spurious. */
bool completeness_measure(Completeness *completeness, Run *run, const Proposal *proposal,
                          const Remainder *remainder, const Candidates *returned,
                          rfeast_error *error) {
    /* No bound is proved before the test, but a falling leak shows progress. */
    *completeness =
        (Completeness){.bound = remainder->leak > LEAK_LIMIT ? remainder->leak : INFINITY};
    if (!(proposal->probes.solve_residual <= SOLVE_RESIDUAL_LIMIT) || remainder->leak > LEAK_LIMIT)
        return true;
    if (proposal->krylov)
        return bound_by_krylov(completeness, run, proposal, returned, error);
    Block rest = {0};
    bool ok = block_create(&rest, remainder->rest.rows, PROBES, remainder->rest.is_complex, error);
    if (ok)
        block_copy(remainder->rest, rest);
    ok = ok && candidates_add_terms(returned, NULL, -1, rest, error) &&
         bound_rest(run, &proposal->probes, remainder, rest, (Deflation){0}, 1,
                    &completeness->bound, error);
    block_free(&rest);
    bool is_settled = ok && completeness->bound <= COMPLETENESS_LIMIT;
    if (is_settled && has_close_values(returned)) {
        ok = are_independent(run, returned->pairs.vectors, &is_settled, error);
        completeness->bound = is_settled ? completeness->bound : INFINITY;
    }
    if (!ok || is_settled)
        return ok;
    return bound_by_deflation(completeness, run, proposal, remainder, returned, error);
}
