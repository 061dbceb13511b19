/* auto with no options, and the exact count, on one problem of the manifest. The truth is the
 * reference's spectrum, which comes from dense LAPACK or a formula. */
#include "experiments/rates.h"

int main(int argc, char **argv) {
    Manifest manifest = manifest_read();
    Problem *problem = manifest_find(&manifest, argc > 1 ? argv[1] : "");
    if (problem_may_be_skipped(problem)) {
        manifest_free(&manifest);
        return EXIT_SKIPPED;
    }
    problem_load(problem);
    Csv spectra = csv_read("results/reference", "spectrum.csv");
    Spectrum truth = true_spectrum(&spectra, problem);
    spectrum_keep_inside(&truth, problem);
    rfeast_result *result = solve_with(problem, NULL);
    const Spectrum found = spectrum_of_result(result);
    const double distance = spectrum_distance(found, truth, problem);
    const double res = largest_residual(problem, result, NULL);
    int64_t count = 0;
    rfeast_error error;
    require(rfeast_count_exact(problem->a, problem->b, problem->region, NULL, &count, &error),
            &error);
    printf("%s: found %d and counted %lld of %d; error %.1e, Res %.1e %s\n", problem->name,
           found.count, (long long)count, truth.count, distance, res,
           rfeast_result_message(result));
    const bool is_right = rfeast_result_status(result) == RFEAST_CONVERGED &&
                          found.count == truth.count && count == truth.count && distance <= 1e-8 &&
                          res <= 1e-10;
    free(found.values);
    free(truth.values);
    rfeast_result_free(result);
    csv_free(&spectra);
    manifest_free(&manifest);
    return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
