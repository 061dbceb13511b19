/* rfeast-harness: the steps of Makefile.experiments and of the scripts, one command each. */
#include "experiments/added.h"
#include "problems/fingerprint.h"
#include "report/report.h"

#include <string.h>

static const char USAGE[] =
    "usage: rfeast-harness list [PROBLEM...]\n"
    "       rfeast-harness fingerprint FILE N NONZEROS NORM SUM\n"
    "       rfeast-harness filter | environment\n"
    "       rfeast-harness convergence PROBLEM METHOD QUADRATURE SEED\n"
    "       rfeast-harness subspace PROBLEM METHOD SEED\n"
    "       rfeast-harness floors PROBLEM METHOD\n"
    "       rfeast-harness timing | eigenvalues | checks | failures PROBLEM\n"
    "       rfeast-harness regress PROBLEM REFERENCE SEED\n"
    "       rfeast-harness report RESULTS REFERENCE TABLES REPORT FIGURES-LINK\n"
    "       rfeast-harness bench-report RESULTS";

static bool is_command(int argc, char **argv, const char *name, int arguments) {
    return argc == arguments + 2 && strcmp(argv[1], name) == 0;
}

/* One problem a line, with tabs between its fields. */
static void print_problem(const Problem *problem) {
    printf("%s\t%s\t%.17g\t%.17g\t%.17g\t%lld", problem->name,
           problem_is_available(problem) ? "ready" : "missing", problem->center.re,
           problem->center.im, problem->radius, (long long)problem->count);
    for (int k = 0; k < 2; k++) {
        char *path = source_path(problem->source[k]);
        printf("\t%s\t%s", problem->source[k], path ? path : "-");
        free(path);
    }
    putchar('\n');
}

static uint64_t parse_seed(const char *text) {
    return (uint64_t)parse_number(text, "the seed");
}

static int regress(Problem *problem, const char *reference, const char *seed) {
    if (problem_may_be_skipped(problem))
        return EXIT_SKIPPED;
    problem_load(problem);
    return regression_passes(problem, reference, parse_seed(seed)) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_on_problem(Problem *problem, int argc, char **argv) {
    if (is_command(argc, argv, "regress", 3))
        return regress(problem, argv[3], argv[4]);
    problem_load(problem);
    if (is_command(argc, argv, "convergence", 4))
        print_convergence(problem, argv[3], argv[4], parse_seed(argv[5]));
    else if (is_command(argc, argv, "subspace", 3))
        print_estimated(problem, argv[3], parse_seed(argv[4]));
    else if (is_command(argc, argv, "floors", 2))
        print_floors(problem, argv[3]);
    else if (is_command(argc, argv, "failures", 1))
        print_failures(problem);
    else if (is_command(argc, argv, "timing", 1))
        print_timing(problem);
    else if (is_command(argc, argv, "eigenvalues", 1))
        print_eigenvalues(problem);
    else if (is_command(argc, argv, "checks", 1))
        print_checks(problem);
    else
        die("%s", USAGE);
    return EXIT_SUCCESS;
}

static int run_on_manifest(int argc, char **argv) {
    Manifest manifest = manifest_read();
    int status = EXIT_SUCCESS;
    if (strcmp(argv[1], "list") == 0)
        for (int k = 0; k < (argc > 2 ? argc - 2 : manifest.count); k++)
            print_problem(argc > 2 ? manifest_find(&manifest, argv[k + 2]) : &manifest.problems[k]);
    else if (argc > 2)
        status = run_on_problem(manifest_find(&manifest, argv[2]), argc, argv);
    else
        die("%s", USAGE);
    manifest_free(&manifest);
    return status;
}

int main(int argc, char **argv) {
    int status = EXIT_SUCCESS;
    if (argc < 2)
        die("%s", USAGE);
    if (is_command(argc, argv, "fingerprint", 1 + FINGERPRINT_SIZE)) {
        double expected[FINGERPRINT_SIZE];
        for (int k = 0; k < FINGERPRINT_SIZE; k++)
            expected[k] = parse_number(argv[3 + k], "the fingerprint");
        status = fingerprint_matches(argv[2], expected) ? EXIT_SUCCESS : EXIT_FAILURE;
    } else if (is_command(argc, argv, "filter", 0)) {
        print_filter();
    } else if (is_command(argc, argv, "environment", 0)) {
        print_environment();
    } else if (is_command(argc, argv, "report", 5)) {
        write_report(&(ReportPlaces){argv[2], argv[3], argv[4], argv[5], argv[6]});
    } else if (is_command(argc, argv, "bench-report", 1)) {
        write_bench_tables(argv[2]);
    } else {
        status = run_on_manifest(argc, argv);
    }
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write the results");
    return status;
}
