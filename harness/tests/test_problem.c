/* auto with no options, and the exact count, on one problem of the manifest. The truth is the
 * reference's spectrum, which comes from dense LAPACK or a formula. */
#include "experiments/rates.h"
#include "problems/scaling.h"

#include <math.h>

static bool is_solved(const Problem *problem, Spectrum truth, const double *column_scale,
                      double most_res) {
    rfeast_result *result = solve_with(problem, NULL);
    const Spectrum found = spectrum_of_result(result);
    const double distance = spectrum_distance(found, truth, problem);
    const double res = largest_residual(problem, result, column_scale);
    int64_t count = 0;
    rfeast_error error;
    require(rfeast_count_exact(problem->a, problem->b, problem->region, NULL, &count, &error),
            &error);
    printf("%s: found %d and counted %lld of %d; error %.1e, Res %.1e %s\n", problem->name,
           found.count, (long long)count, truth.count, distance, res,
           rfeast_result_message(result));
    const bool is_right = rfeast_result_status(result) == RFEAST_CONVERGED &&
                          found.count == truth.count && count == truth.count && distance <= 1e-8 &&
                          res <= most_res;
    free(found.values);
    rfeast_result_free(result);
    return is_right;
}

/* Rows and columns over 16 decades: erratic, or rising and falling smoothly. The vectors are
 * checked in the first units, where the tolerance does not apply. */
static bool is_solved_in_other_units(const Problem *problem, Spectrum truth, bool is_smooth) {
    const int64_t n = problem->n;
    double *scale = must_allocate(2 * n, sizeof *scale);
    for (int64_t k = 0; k < 2 * n; k++)
        scale[k] = pow(
            10, 8 * (is_smooth ? 2 * fabs((double)(k - n) / (double)n) - 1 : sin((double)(k * k))));
    Problem scaled = *problem;
    scaled.a = scaled_matrix(&problem->a_rows, 1, scale);
    scaled.b = scaled_matrix(&problem->b_rows, 1, scale);
    const bool is_right = is_solved(&scaled, truth, scale + n, 1e-6);
    rfeast_matrix_free(scaled.a);
    rfeast_matrix_free(scaled.b);
    free(scale);
    return is_right;
}

int main(int argc, char **argv) {
    Manifest manifest = manifest_read();
    Problem *problem = manifest_find(&manifest, argc > 1 ? argv[1] : "");
    if (problem_may_be_skipped(problem)) {
        manifest_free(&manifest);
        return EXIT_SKIPPED;
    }
    problem_load(problem);
    Csv spectra = csv_read(argc > 2 ? argv[2] : "results/reference", "spectrum.csv");
    Spectrum truth = true_spectrum(&spectra, problem);
    spectrum_keep_inside(&truth, problem);
    const bool is_right = is_solved(problem, truth, NULL, 1e-10) &&
                          is_solved_in_other_units(problem, truth, false) &&
                          is_solved_in_other_units(problem, truth, true);
    free(truth.values);
    csv_free(&spectra);
    manifest_free(&manifest);
    return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
