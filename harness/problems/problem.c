#include "problems/problem.h"

#include "problems/builtin.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static const char CASE_PREFIX[] = "case:";

/* The slopes only turn residuals into distances, for which a few digits serve. */
static const double DIFFERENCE_STEP = 1e-7;

bool problem_contains(const Problem *problem, double complex z) {
    return cabs(z - complex_of(problem->center)) <= problem->radius;
}

char *source_path(const char *source) {
    if (strcmp(source, "-") == 0 || builtin_is_source(source))
        return NULL;
    const char *cases = getenv("HARD_CASES");
    if (strncmp(source, CASE_PREFIX, strlen(CASE_PREFIX)) == 0)
        return format_text("%s/%s.mtx.gz", cases && *cases ? cases : "../shared/cases",
                           source + strlen(CASE_PREFIX));
    if (strpbrk(source, "/."))
        return format_text("%s", source);
    const char *cache = getenv("MATRIX_CACHE");
    return format_text("%s/%s.mtx.gz", cache && *cache ? cache : "matrices/cache", source);
}

bool problem_is_available(const Problem *problem) {
    bool is_available = true;
    for (int k = 0; k < 2; k++) {
        char *path = source_path(problem->source[k]);
        is_available = is_available && (!path || access(path, R_OK) == 0);
        free(path);
    }
    return is_available;
}

bool problem_may_be_skipped(const Problem *problem) {
    const char *strict = getenv("STRICT");
    if (problem_is_available(problem) || (strict && strcmp(strict, "1") == 0))
        return false;
    printf("%s is skipped: `make matrices` fetches its files\n", problem->name);
    return true;
}

static rfeast_matrix *load_matrix(const char *source, bool is_triangle) {
    if (builtin_is_source(source))
        return builtin_matrix(source);
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    char *path = source_path(source);
    rfeast_read_options options = rfeast_read_options_default();
    options.symmetric = is_triangle;
    if (path)
        require(rfeast_matrix_read_with(path, &options, &matrix, &error), &error);
    free(path);
    return matrix;
}

static Rows rows_allocate(int64_t n, int64_t entries) {
    return (Rows){n, must_allocate(n + 1, sizeof(int64_t)), must_allocate(entries, sizeof(int64_t)),
                  must_allocate(entries, sizeof(rfeast_complex))};
}

Rows rows_of(const rfeast_matrix *matrix) {
    const Rows rows = rows_allocate(rfeast_matrix_order(matrix), rfeast_matrix_nonzeros(matrix));
    rfeast_matrix_to_csr(matrix, rows.start, rows.column, rows.value);
    return rows;
}

static Rows identity_rows(int64_t n) {
    const Rows rows = rows_allocate(n, n);
    for (int64_t i = 0; i < n; i++) {
        rows.start[i + 1] = i + 1;
        rows.column[i] = i;
        rows.value[i].re = 1;
    }
    return rows;
}

void rows_free(Rows *rows) {
    free(rows->start);
    free(rows->column);
    free(rows->value);
    *rows = (Rows){0};
}

static rfeast_matrix *identity_matrix(int64_t n) {
    Rows rows = identity_rows(n);
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    require(rfeast_matrix_from_csr(n, rows.start, rows.column, &rows.value->re, RFEAST_COMPLEX,
                                   &matrix, &error),
            &error);
    rows_free(&rows);
    return matrix;
}

static void load_terms(Problem *problem) {
    Terms *terms = &problem->terms;
    terms->matrices = (rfeast_matrix **)must_allocate(terms->count, sizeof(rfeast_matrix *));
    terms->rows = must_allocate(terms->count, sizeof *terms->rows);
    problem->n = 0;
    for (int k = 0; k < terms->count; k++) {
        const rfeast_matrix *own = terms->matrices[k] =
            load_matrix(terms->sources[k], problem->is_triangle);
        if (own && problem->n > 0 && rfeast_matrix_order(own) != problem->n)
            die("%s: the matrices differ in size", problem->name);
        problem->n = own ? rfeast_matrix_order(own) : problem->n;
        problem->is_complex |= own && rfeast_matrix_field(own) == RFEAST_COMPLEX;
    }
    if (problem->n == 0)
        die("%s: not every matrix may be the identity", problem->name);
    for (int k = 0; k < terms->count; k++) {
        terms->matrices[k] = terms->matrices[k] ? terms->matrices[k] : identity_matrix(problem->n);
        terms->rows[k] = rows_of(terms->matrices[k]);
    }
}

static void unload_terms(Terms *terms) {
    for (int k = 0; terms->matrices && k < terms->count; k++) {
        rfeast_matrix_free(terms->matrices[k]);
        rows_free(&terms->rows[k]);
    }
    free((void *)terms->matrices);
    free(terms->rows);
    terms->matrices = NULL;
    terms->rows = NULL;
}

static void evaluate(const Problem *problem, double complex z, double complex *values) {
    rfeast_error error;
    if (problem->terms.functions)
        require(rfeast_functions_evaluate(problem->terms.functions,
                                          (rfeast_complex){creal(z), cimag(z)},
                                          (rfeast_complex *)values, &error),
                &error);
    for (int k = 0; k < problem->terms.count && !problem->terms.functions; k++)
        values[k] = k ? z * values[k - 1] : 1;
}

double complex *problem_weights(const Problem *problem, double complex z, double scale) {
    const int count = problem_terms(problem);
    const double step = DIFFERENCE_STEP * (cabs(z) + scale);
    double complex *weights = must_allocate(3 * (int64_t)count, sizeof *weights);
    if (problem->terms.count == 0) {
        weights[0] = 1;
        weights[1] = -z;
        weights[3] = -1;
        return weights;
    }
    double complex *slopes = weights + count;
    evaluate(problem, z, weights);
    evaluate(problem, z + step, slopes);
    evaluate(problem, z - step, slopes + count);
    for (int k = 0; k < count; k++)
        slopes[k] = (slopes[k] - slopes[count + k]) / (2 * step);
    return weights;
}

void problem_load(Problem *problem) {
    rfeast_error error;
    if (problem->terms.count > 0 && !problem->terms.matrices)
        load_terms(problem);
    if (problem->a || problem->terms.count > 0)
        return;
    problem->a = load_matrix(problem->source[0], problem->is_triangle);
    problem->b = load_matrix(problem->source[1], problem->is_triangle);
    problem->n = rfeast_matrix_order(problem->a);
    if (problem->b && rfeast_matrix_order(problem->b) != problem->n)
        die("%s: A and B differ in size", problem->name);
    problem->a_rows = rows_of(problem->a);
    problem->b_rows = problem->b ? rows_of(problem->b) : identity_rows(problem->n);
    problem->is_complex = rfeast_matrix_field(problem->a) == RFEAST_COMPLEX ||
                          (problem->b && rfeast_matrix_field(problem->b) == RFEAST_COMPLEX);
    require(rfeast_region_circle(problem->center, problem->radius, &problem->region, &error),
            &error);
}

void problem_unload(Problem *problem) {
    unload_terms(&problem->terms);
    rfeast_matrix_free(problem->a);
    rfeast_matrix_free(problem->b);
    rfeast_region_free(problem->region);
    rows_free(&problem->a_rows);
    rows_free(&problem->b_rows);
    problem->a = problem->b = NULL;
    problem->region = NULL;
}

double problem_residual(const Problem *problem, double complex lambda, const double complex *x) {
    double r_squared = 0;
    double a_squared = 0;
    double b_squared = 0;
    for (int64_t i = 0; i < problem->n; i++) {
        const double complex ax = row_times(&problem->a_rows, i, x);
        const double complex bx = row_times(&problem->b_rows, i, x);
        r_squared += squared_modulus(ax - lambda * bx);
        a_squared += squared_modulus(ax);
        b_squared += squared_modulus(bx);
    }
    return sqrt(r_squared) / (sqrt(a_squared) + sqrt(b_squared));
}
