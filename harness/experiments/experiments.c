#include "experiments/experiments.h"

#include "support/csv.h"

#include <math.h>
#include <string.h>

const char *const PAPER_METHODS[3] = {"feast", "bfeast", "rfeast"};
const char *const T_RULES[2] = {"1.2", "1.5"};
const char *const GAUSS_RULES[2] = {"gauss-halves", "gauss"};

static const char CONVERGENCE_HEADER[] =
    "problem,method,quadrature,t_rule,t,seed,iteration,inside,filtered,res,res_filtered";

rfeast_quadrature quadrature_named(const char *name) {
    if (strcmp(name, "gauss") != 0 && strcmp(name, "gauss-halves") != 0)
        die("unknown quadrature '%s'", name);
    return strcmp(name, "gauss") == 0 ? RFEAST_QUADRATURE_GAUSS : RFEAST_QUADRATURE_GAUSS_HALVES;
}

static rfeast_method method_named(const char *name) {
    for (int k = 0; k < LENGTH(PAPER_METHODS); k++)
        if (strcmp(name, PAPER_METHODS[k]) == 0)
            return (rfeast_method)(RFEAST_METHOD_FEAST + k);
    die("unknown method '%s'", name);
}

/* In whole tenths, because 1.2 s in floating point may land just above a whole number. */
int64_t subspace_size(const Problem *problem, const char *t_rule) {
    return (llround(10 * parse_number(t_rule, "the rule for t")) * problem->count + 9) / 10;
}

rfeast_options options_for(const Problem *problem, Setting setting) {
    rfeast_options options = rfeast_options_default();
    options.method = method_named(setting.method);
    options.quadrature = quadrature_named(setting.quadrature);
    options.nodes = PAPER_NODES;
    options.count = problem->count;
    options.subspace = strcmp(setting.t_rule, "estimated") == 0
                           ? RFEAST_SUBSPACE_ESTIMATE
                           : subspace_size(problem, setting.t_rule);
    options.max_iterations = PAPER_ITERATIONS;
    options.tolerance = setting.tolerance;
    options.seed = setting.seed;
    return options;
}

rfeast_result *solve_with(const Problem *problem, const rfeast_options *options) {
    rfeast_result *result = NULL;
    rfeast_error error;
    if (rfeast_solve(problem->a, problem->b, problem->region, options, &result, &error) !=
        RFEAST_OK)
        die("%s: %s", problem->name, error.message);
    return result;
}

const char *status_name(const rfeast_result *result) {
    static const char *const names[] = {"converged", "stalled", "incomplete", "cancelled"};
    return names[rfeast_result_status(result)];
}

double largest_residual(const Problem *problem, const rfeast_result *result,
                        const double *column_scale) {
    double complex *x = must_allocate(problem->n, sizeof *x);
    double largest = NAN;
    for (int64_t k = 0; rfeast_result_vector(result, k, (rfeast_complex *)x) == RFEAST_OK; k++) {
        for (int64_t i = 0; column_scale && i < problem->n; i++)
            x[i] *= column_scale[i];
        largest =
            fmax(largest,
                 problem_residual(problem, complex_of(rfeast_result_pair(result, k)->value), x));
    }
    free(x);
    return largest;
}

/* Over mu = r e^(i angle), as the paper draws it. The radii keep off the circle, where f has poles.
 */
void print_filter(void) {
    enum { RADII = 40, ANGLES = 65 };
    rfeast_region *disk = NULL;
    rfeast_error error;
    require(rfeast_region_circle((rfeast_complex){0, 0}, 1, &disk, &error), &error);
    puts("quadrature,radius,angle,modulus");
    for (int rule = 0; rule < LENGTH(GAUSS_RULES); rule++)
        for (int k = 0; k < RADII * ANGLES; k++) {
            const int ring = k / ANGLES;
            const double radius = 0.05 + 0.1 * ring;
            const double angle = PI * (2.0 * (k % ANGLES) / (ANGLES - 1) - 1);
            const rfeast_complex mu = {radius * cos(angle), radius * sin(angle)};
            rfeast_complex f;
            require(rfeast_filter_evaluate(disk, quadrature_named(GAUSS_RULES[rule]), PAPER_NODES,
                                           1, &mu, &f, &error),
                    &error);
            printf("%s,%.2f,%.4f,%.5g\n", GAUSS_RULES[rule], radius, angle, cabs(complex_of(f)));
        }
    rfeast_region_free(disk);
}

static void print_history(const Problem *problem, Setting setting) {
    const rfeast_options options = options_for(problem, setting);
    rfeast_result *result = solve_with(problem, &options);
    for (int64_t k = 0; k < rfeast_result_iterations(result); k++) {
        const rfeast_iteration *state = rfeast_result_history(result, k);
        printf("%s,%s,%s,%s,%lld,%llu,%lld,%lld,%lld", problem->name, setting.method,
               setting.quadrature, setting.t_rule, (long long)state->subspace,
               (unsigned long long)setting.seed, (long long)state->iteration,
               (long long)state->inside, (long long)state->filtered);
        csv_put(stdout, state->res);
        csv_put(stdout, state->res_filtered);
        putchar('\n');
    }
    rfeast_result_free(result);
}

void print_convergence(const Problem *problem, const char *method, const char *quadrature,
                       uint64_t seed) {
    puts(CONVERGENCE_HEADER);
    for (int k = 0; k < LENGTH(T_RULES); k++)
        print_history(problem, (Setting){method, quadrature, T_RULES[k], seed, 0});
}

void print_estimated(const Problem *problem, const char *method, uint64_t seed) {
    puts(CONVERGENCE_HEADER);
    print_history(problem, (Setting){method, "gauss-halves", "estimated", seed, 0});
}

/* Returns the number of threads that the run had. */
static int64_t print_time(const Problem *problem, const char *method, const char *t_rule,
                          const rfeast_options *options) {
    const double start = wall_seconds();
    rfeast_result *result = solve_with(problem, options);
    const double seconds = wall_seconds() - start;
    const rfeast_statistics statistics = *rfeast_result_statistics(result);
    const int64_t iterations = rfeast_result_iterations(result);
    printf("%s,%s,%lld,%.6g,%lld", problem->name, method, (long long)statistics.threads, seconds,
           (long long)rfeast_result_count(result));
    csv_put(stdout, largest_residual(problem, result, NULL));
    printf(",%s,%s,%lld,%lld", status_name(result), t_rule, (long long)statistics.subspace,
           (long long)iterations);
    /* The residuals' phase is left out, because it also holds our test of completeness. */
    csv_put(stdout,
            (statistics.seconds_filter + statistics.seconds_project + statistics.seconds_reduced) /
                (double)iterations);
    putchar('\n');
    rfeast_result_free(result);
    return statistics.threads;
}

static rfeast_options timed_options(const Problem *problem, const char *method,
                                    const char *t_rule) {
    return options_for(problem, (Setting){method, "gauss-halves", t_rule, 1, PAPER_TOLERANCE});
}

void print_timing(const Problem *problem) {
    puts(TIMING_HEADER);
    for (int m = 0; m < LENGTH(PAPER_METHODS); m++)
        for (int k = 0; k < LENGTH(T_RULES); k++) {
            const rfeast_options options = timed_options(problem, PAPER_METHODS[m], T_RULES[k]);
            print_time(problem, PAPER_METHODS[m], T_RULES[k], &options);
        }
    rfeast_options options = rfeast_options_default();
    options.count = problem->count;
    options.tolerance = PAPER_TOLERANCE;
    if (print_time(problem, "auto", "", &options) == 1)
        return;
    options = timed_options(problem, "rfeast", "1.5");
    options.threads = 1;
    print_time(problem, "rfeast", "1.5", &options);
}

static void print_pairs(const Problem *problem, const char *method, const char *t_rule,
                        const rfeast_options *options) {
    rfeast_result *result = solve_with(problem, options);
    for (int64_t k = 0; k < rfeast_result_count(result); k++) {
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        printf("%s,%s,%s,%.17g,%.17g,%.3e\n", problem->name, method, t_rule, pair->value.re,
               pair->value.im, pair->residual);
    }
    rfeast_result_free(result);
}

void print_eigenvalues(const Problem *problem) {
    puts("problem,method,t_rule,re,im,residual");
    const rfeast_options options = timed_options(problem, "rfeast", "1.5");
    print_pairs(problem, "rfeast", "1.5", &options);
    print_pairs(problem, "auto", "", NULL);
}
