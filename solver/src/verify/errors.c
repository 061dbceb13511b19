#include "verify/errors.h"

#include "verify/standing.h"

#include <float.h>

/* Covers the scatter of a length that four probes measure, which is below a tenth of the truth once
 * in 5000 times, and the constant in the level of rounding. */
static const double ERROR_SAFETY = 10;

/* A cluster's joint condition matters where the correction for clusters lowers an error by more
 * than MODEST_CONDITION. Above LARGEST_JOINT_CONDITION, the coefficients have too few digits to
 * cancel. */
static const double MODEST_CONDITION = 10;
static const double LARGEST_JOINT_CONDITION = 1e8;

/* Residuals that differ by less than this may differ by rounding alone. */
static const double RESIDUAL_SCATTER = 10;

/* Where the filter leaves less than this of the least gain inside, the probes measure no condition.
 */
static const double MEASURABLE_GAIN = 1e-3;

/* A first-order error overshoots in a cluster, where m coupled eigenvalues move by the m-th root of
 * a perturbation. No two values count as closer than `least`.
 *
 * The radius r solves r prod max(r, d_j) = first_order prod d_j, where d_j are the distances to the
 * other values. It is Newton's method in log r on a convex, piecewise linear function, so it ends
 * in a few steps. */
static double cluster_radius(int count, const double complex *values, int k, double first_order,
                             double least) {
    double radius = first_order;
    for (int members_before = 0;;) {
        int members = 1;
        double log_product = log(first_order);
        for (int j = 0; j < count; j++) {
            const double complex gap = values[j] - values[k];
            if (j == k || !(fabs(creal(gap)) < radius) || !(cabs(gap) < radius))
                continue;
            members++;
            log_product += log(fmax(cabs(gap), least));
        }
        if (members == 1 || (members_before > 0 && members >= members_before))
            return radius;
        radius = exp(log_product / members);
        members_before = members;
    }
}

static double gain_at(const Run *run, const Probes *probes, double complex value) {
    return probes->scale *
           pow(cabs(quadrature_filter(&run->filter.quadrature, value)), probes->passes);
}

/* The copies of a multiple eigenvalue are not coupled, and can all move together. How far depends
 * on the length of their joint part of the probes, in which the large coefficients of a Jordan
 * block cancel. This is that length for the pairs within `radius` of pair k, over the root of their
 * number. It goes to joint[j] for each of them. */
static void find_joint_size(const Candidates *set, int k, double radius, double complex *sums,
                            double *joint) {
    const Pairs *pairs = &set->pairs;
    const int64_t n = pairs->vectors.rows;
    int members = 0;
    for (int64_t i = 0; i < PROBES * n; i++)
        sums[i] = 0;
    for (int j = 0; j < pairs->count; j++) {
        if (!(cabs(pairs->values[j] - pairs->values[k]) <= radius))
            continue;
        members++;
        for (int i = 0; i < n; i++)
            for (int p = 0; p < PROBES; p++)
                sums[i * PROBES + p] +=
                    set->assessments[j].coefficients[p] * pairs_entry(pairs, i, j);
    }
    double squares = 0;
    for (int64_t i = 0; i < PROBES * n; i++)
        squares += squared_modulus(sums[i]);
    for (int j = 0; j < pairs->count; j++)
        if (cabs(pairs->values[j] - pairs->values[k]) <= radius)
            joint[j] = isfinite(squares) ? sqrt(squares / PROBES / members) : DBL_MIN;
}

/* Any point near an ill-conditioned eigenvalue has a vector with a small residual, and the probes
 * give such a pseudo-eigenvalue a modest condition. So pair k may be spurious if, at its residual,
 * a more accurate pair j would reach it from beyond its own error. */
static bool may_be_pseudo(const Candidates *set, const Run *run, const Probes *probes, int k) {
    const Assessment *own = &set->assessments[k];
    const double distance = own->residual.distance;
    for (int j = 0; j < set->pairs.count && distance > RESIDUAL_SCATTER * own->residual.rounding;
         j++) {
        const Assessment *other = &set->assessments[j];
        const double least = fmax(other->residual.distance, other->residual.rounding);
        const double reach = other->error / ERROR_SAFETY * distance / least;
        if (!(distance > RESIDUAL_SCATTER * least && reach > own->error))
            continue;
        const double gap = cabs(set->pairs.values[j] - set->pairs.values[k]);
        if (gap > own->error && gap < reach &&
            gain_at(run, probes, set->pairs.values[j]) >
                MEASURABLE_GAIN * probes_least_gain(probes))
            return true;
    }
    return false;
}

bool errors_estimate(Candidates *set, const Run *run, const Probes *probes, rfeast_error *error) {
    const Pairs *pairs = &set->pairs;
    double complex *sums =
        allocate_aligned((int64_t)PROBES * pairs->vectors.rows, sizeof *sums, error);
    double *joint = allocate(pairs->count, sizeof *joint, error);
    const bool ok = sums && joint;
    for (int k = 0; ok && k < pairs->count; k++) {
        Assessment *own = &set->assessments[k];
        const Residual *residual = &own->residual;
        const int partner = pairs_partner(pairs, k);
        const double gain = gain_at(run, probes, pairs->values[k]);
        own->is_definite = false;
        if (partner < k) {
            own->condition = set->assessments[partner].condition;
            own->error = set->assessments[partner].error;
            continue;
        }
        own->condition =
            fmin(assessment_coefficient_size(own) * residual->b_length / gain, 1 / DBL_EPSILON);
        const double least = fmax(residual->distance, residual->rounding);
        own->error = ERROR_SAFETY * least;
        if (!(least > 0) || !isfinite(least) || own->condition <= 1)
            continue;
        const double first_order = own->condition * own->error;
        /* Far outside, the error decides nothing. */
        if (!region_reaches(&run->region, pairs->values[k], CLEARANCE * first_order)) {
            own->error = first_order;
            continue;
        }
        double radius = cluster_radius(pairs->count, pairs->values, k, first_order, least);
        if (radius < first_order / MODEST_CONDITION && own->condition < LARGEST_JOINT_CONDITION) {
            if (joint[k] == 0)
                find_joint_size(set, k, 2 * first_order, sums, joint);
            const double condition = joint[k] * residual->b_length / residual->length / gain;
            radius = fmax(radius, fmin(condition, own->condition) * own->error);
        }
        own->error = fmax(own->error, radius);
    }
    for (int k = 0; ok && k < pairs->count; k++) {
        const int partner = pairs_partner(pairs, k);
        set->assessments[k].may_be_pseudo = partner < k ? set->assessments[partner].may_be_pseudo
                                                        : may_be_pseudo(set, run, probes, k);
    }
    free(sums);
    free(joint);
    return ok;
}

void errors_estimate_definite(Candidates *set) {
    for (int k = 0; k < set->pairs.count; k++) {
        Assessment *own = &set->assessments[k];
        own->is_definite = true;
        own->condition = own->residual.length * own->residual.b_length;
        own->error =
            own->condition * fmax(own->residual.distance, ERROR_SAFETY * own->residual.rounding);
    }
}
