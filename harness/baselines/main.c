/* rfeast-dense: one dense LAPACK run on one problem, as CSV on standard output.
 *
 * It is a program of its own because a time budget can only end LAPACK by ending the process. */
#include "baselines/dense.h"
#include "experiments/experiments.h"
#include "problems/builtin.h"

#include <math.h>
#include <omp.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* The filter's rate depends only on eigenvalues this near the centre, in radii, or on the nearest
 * few times s. */
static const double KEPT_RADII = 4;
static const int64_t KEPT_MULTIPLE = 4;

/* Below this order threads slow LAPACK's eigensolvers down, so the baseline gets one. */
static const int64_t THREADED_ORDER = 2000;

/* What to print if the budget runs out. */
static char *last_words;

static void give_up(int signal_number) {
    (void)signal_number;
    _exit(write(STDOUT_FILENO, last_words, strlen(last_words)) < 0);
}

/* `routine` is ggev3, for QZ on one thread, or threaded, for the fastest dense solver on all. Where
 * the two are the same, the second prints no row. */
static void print_dense_timing(const Problem *problem, const char *routine, unsigned budget) {
    const bool is_serial = strcmp(routine, "ggev3") == 0;
    const bool is_qz = is_serial || problem->b;
    puts(TIMING_HEADER);
    fflush(stdout);
    if (!is_serial && is_qz && omp_get_max_threads() == 1)
        return;
    if (is_serial)
        omp_set_num_threads(1);
    char *start =
        format_text("%s,%s,%d", problem->name, is_qz ? "ggev3" : "geev", omp_get_max_threads());
    last_words = format_text("%s,%u,,,lower-bound,,,,\n", start, budget);
    const DenseSpectrum run = dense_eigenpairs(problem, is_qz ? DENSE_GGEV3 : DENSE_GEEV, budget);
    printf("%s,%.6g,%lld,%.3e,complete,,,,\n", start, run.seconds, (long long)run.found, run.res);
    free(run.values);
    free(start);
}

static double kept_distance(const Problem *problem, const double complex *values) {
    double reach = KEPT_RADII * problem->radius;
    for (int doubling = 0; doubling < 20; doubling++, reach *= 2) {
        int64_t kept = 0;
        for (int64_t k = 0; k < problem->n; k++)
            kept += cabs(values[k] - complex_of(problem->center)) <= reach;
        if (kept >= KEPT_MULTIPLE * problem->count)
            break;
    }
    return reach;
}

static void print_spectrum(const Problem *problem, bool is_scaled, unsigned budget) {
    puts("problem,source,re,im");
    fflush(stdout);
    last_words = format_text("%s", "");
    double complex *values = builtin_spectrum(problem);
    const char *source = is_scaled ? "lapack" : "lapack-unscaled";
    if (values)
        source = "formula";
    else
        values = dense_eigenvalues(problem, is_scaled, budget).values;
    const double reach = kept_distance(problem, values);
    for (int64_t k = 0; k < problem->n; k++)
        if (cabs(values[k] - complex_of(problem->center)) <= reach)
            printf("%s,%s,%.17g,%.17g\n", problem->name, source, creal(values[k]),
                   cimag(values[k]));
    free(values);
}

int main(int argc, char **argv) {
    const bool wants_spectrum =
        argc == 4 && (strcmp(argv[1], "spectrum") == 0 || strcmp(argv[1], "unscaled") == 0);
    if (argc != 4 ||
        !(wants_spectrum || strcmp(argv[1], "ggev3") == 0 || strcmp(argv[1], "threaded") == 0))
        die("usage: rfeast-dense ggev3|threaded|spectrum|unscaled PROBLEM SECONDS (0: no limit)");
    const double budget = parse_number(argv[3], "the time budget");
    if (budget < 0 || budget > 1e9)
        die("the time budget must be from 0 to 1e9 seconds");
    Manifest manifest = manifest_read();
    Problem *problem = manifest_find(&manifest, argv[2]);
    problem_load(problem);
    if (problem->n < THREADED_ORDER)
        omp_set_num_threads(1);
    signal(SIGALRM, give_up);
    if (wants_spectrum)
        print_spectrum(problem, strcmp(argv[1], "spectrum") == 0, (unsigned)ceil(budget));
    else
        print_dense_timing(problem, argv[1], (unsigned)ceil(budget));
    free(last_words);
    manifest_free(&manifest);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
