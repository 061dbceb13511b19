#include "study/judge/truth.h"

#include "problems/builtin.h"

#include <math.h>

const char *const SOURCE_NAMES[SOURCE_COUNT] = {"file", "formula", "lapack", "count", "none"};

/* Dense LAPACK is no truth if it knows a wanted value only to this relative error. */
static const double USELESS_UNCERTAINTY = 1e-3;

/* However loose the tolerance, a region's boundary is no wider than this share of the region. */
static const double WIDEST_TIE = 1e-2;

TrueValues truth_read_file(const char *path) {
    Lines lines = lines_read(path);
    const TrueValues values = {must_allocate(lines.count, sizeof(TrueValue)), lines.count};
    for (int k = 0; k < lines.count; k++) {
        const Line *line = &lines.at[k];
        double numbers[3] = {0};
        if (line->words.count > LENGTH(numbers))
            die("%s: expected a real part, and perhaps an imaginary part and an error",
                line->place);
        for (int j = 0; j < line->words.count; j++)
            numbers[j] = parse_number(line->words.at[j], line->place);
        if (!isfinite(numbers[0] + numbers[1] + numbers[2]) || numbers[2] < 0)
            die("%s: the numbers must be finite, and the error not negative", line->place);
        values.at[k] = (TrueValue){.value = complex_of((rfeast_complex){numbers[0], numbers[1]}),
                                   .uncertainty = numbers[2]};
    }
    lines_free(&lines);
    return values;
}

static bool truth_by_formula(const Problem *pencil, TrueValues *values) {
    double complex *spectrum = builtin_spectrum(pencil);
    if (!spectrum)
        return false;
    *values = (TrueValues){must_allocate(pencil->n, sizeof(TrueValue)), 0};
    for (int64_t k = 0; k < pencil->n; k++)
        if (isfinite(cabs(spectrum[k])))
            values->at[values->count++].value = spectrum[k];
    free(spectrum);
    return true;
}

int64_t exact_count(const Problem *pencil, const Request *region) {
    const Terms *terms = &pencil->terms;
    rfeast_region *made = NULL;
    rfeast_error error;
    int64_t count = -1;
    const bool is_counted =
        request_region(region, &made, &error) == RFEAST_OK &&
        (terms->count > 0
             ? rfeast_count_nonlinear_exact(terms->count,
                                            (const rfeast_matrix *const *)terms->matrices,
                                            terms->functions, made, NULL, &count, &error)
             : rfeast_count_exact(pencil->a, pencil->b, made, NULL, &count, &error)) == RFEAST_OK;
    rfeast_region_free(made);
    return is_counted ? count : -1;
}

/* How far inside the wanted set each value lies. By number, that is from the K-th; free it. */
static double *depths_of(const Request *request, const TrueValues *values) {
    double *depths = must_allocate(values->count, sizeof *depths);
    double last = 0;
    if (request_is_by_number(request) && values->count > 0) {
        for (int64_t k = 0; k < values->count; k++)
            depths[k] = request_rank(request, values->at[k].value);
        sort_ascending(depths, (int)values->count);
        last = depths[(request->count < values->count ? request->count : values->count) - 1];
    }
    for (int64_t k = 0; k < values->count; k++)
        depths[k] = request_is_by_number(request)
                        ? last - request_rank(request, values->at[k].value)
                        : request_depth(request, values->at[k].value, values->at[k].uncertainty);
    return depths;
}

/* From the wanted values and their nearest neighbour, which gives a null space its scale. */
static double unit_near(const Task *task, const Sizes *sizes, const TrueValues *values,
                        const double *depths) {
    double complex *near = must_allocate(values->count + 1, sizeof *near);
    int64_t count = 1;
    double nearest = -INFINITY;
    for (int64_t k = 0; k < values->count; k++)
        if (depths[k] >= -10 * values->at[k].uncertainty) {
            near[count++] = values->at[k].value;
        } else if (depths[k] > nearest) {
            nearest = depths[k];
            near[0] = values->at[k].value;
        }
    const double unit = unit_of(sizes, near, count, task->tolerance);
    free(near);
    return unit;
}

/* Keeps the values that an answer may hold. False if one of them is too uncertain to judge by. */
static bool select_wanted(const Task *task, const Sizes *sizes, Truth *truth) {
    TrueValues *values = &truth->values;
    for (int64_t k = 0; k < values->count; k++)
        values->at[k].uncertainty += sizes->rounding;
    double *depths = depths_of(&task->request, values);
    truth->unit = unit_near(task, sizes, values, depths);
    const bool is_by_number = request_is_by_number(&task->request);
    const double widest_tie = WIDEST_TIE * request_half_width(&task->request);
    bool is_sharp = true;
    int64_t kept = 0;
    for (int64_t k = 0; k < values->count; k++) {
        TrueValue value = values->at[k];
        const double size = fmax(cabs(value.value), truth->unit);
        const double tie = fmin(tie_width(task) * size, widest_tie) + value.uncertainty;
        if (depths[k] < -tie)
            continue;
        value.is_required = depths[k] > tie;
        truth->wanted += depths[k] >= -value.uncertainty;
        is_sharp &= value.uncertainty <= USELESS_UNCERTAINTY * size;
        values->at[kept++] = value;
    }
    values->count = kept;
    if (is_by_number && task->request.count < truth->wanted)
        truth->wanted = task->request.count;
    free(depths);
    return is_sharp;
}

Truth truth_of(const Task *task, const Sizes *sizes) {
    Truth truth = {.source = task->truth_path ? BY_FILE : BY_FORMULA};
    if (task->truth_path)
        truth.values = truth_read_file(task->truth_path);
    if (task->truth_path || truth_by_formula(&task->pencil, &truth.values)) {
        select_wanted(task, sizes, &truth);
        return truth;
    }
    truth.source = BY_LAPACK;
    if (task->pencil.terms.count == 0 && task->pencil.n <= DENSE_ORDER &&
        truth_by_lapack(task, sizes, &truth.values) && select_wanted(task, sizes, &truth))
        return truth;
    free(truth.values.at);
    /* A request by number has no region until there is an answer. */
    if (request_is_by_number(&task->request))
        return (Truth){.source = BY_COUNT, .wanted = task->request.count};
    const int64_t count = exact_count(&task->pencil, &task->request);
    return (Truth){.source = count < 0 ? BY_NOTHING : BY_COUNT, .wanted = count};
}
