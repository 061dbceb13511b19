#include "plan/survey.h"

#include "function/realization.h"

/* A cell needs a few digits of its own: relative to its place, and round 0 to the whole region. */
static const double LEAST_SIZE = 1e-10;
static const double LEAST_SIZE_AT_ZERO = 1e-30;

/* Each takes a factorization at the least. */
enum { MOST_CELLS = 5000 };

/* Toward a singular point the cells shrink by 3 after every dozen or so. If EVEN_RUN in a row stay
 * within that factor squared, and below TINY_PART of the region, the function is not analytic
 * there: it fits there only because it is constant to rounding. */
enum { EVEN_RUN = 100 };
static const double TINY_PART = 1e-6;

bool survey_create(Survey *survey, const Sum *sum, const Region *region, Progress *progress,
                   rfeast_error *error) {
    const Chart chart = chart_of(region, false, 0);
    bool is_real = false;
    *survey = (Survey){.sum = sum, .progress = progress, .place = NAN};
    const bool ok = sum->is_complex || sum_has_real_functions(sum, &chart.region, &is_real, error);
    survey->tiling = tiling_of(region, is_real);
    return ok;
}

void survey_free(Survey *survey) {
    poles_free(&survey->poles);
}

Region survey_region(const Survey *survey, const Cell *cell) {
    return isinf(cell->margin) ? survey->tiling.whole : cell_region(&survey->tiling, cell);
}

double survey_least_size(const Survey *survey, double complex z) {
    return fmax(LEAST_SIZE * cabs(z), LEAST_SIZE_AT_ZERO * cell_size(&survey->tiling.box));
}

bool survey_can_split(const Survey *survey, const Cell *cell) {
    return cell_size(cell) > survey_least_size(survey, cell->low);
}

static bool try_cell(Survey *survey, const Cell *cell, int *unfit, rfeast_error *error) {
    const Region region = survey_region(survey, cell);
    const Chart chart = chart_of(&region, survey->tiling.is_symmetric, 0);
    Realization realization = {0};
    bool ok = progress_step(survey->progress, RFEAST_PHASE_PREPARE, error) &&
              realization_create(&realization, &survey->sum->functions, survey->sum->ratios, &chart,
                                 error);
    *unfit = realization.unfit;
    survey->has_unresolved_pole = realization.has_unresolved_pole;
    for (int k = 0; k < realization.poles.count && ok && !*unfit; k++) {
        Pole pole = realization.poles.items[k];
        if (pole.order == 0)
            continue;
        ok = poles_add(&survey->poles, pole, error);
        pole.center = conj(pole.center);
        ok = ok && (!cell->is_mirrored || poles_add(&survey->poles, pole, error));
    }
    realization_free(&realization);
    return ok;
}

static bool refuse(Survey *survey, const Cell *cell, int number, rfeast_error *error) {
    const double complex z = (cell->low + cell->high) / 2;
    const double blur = 2 * cell_size(cell);
    const double x = fabs(creal(z)) > blur ? creal(z) : 0;
    const double y = fabs(cimag(z)) > blur ? cimag(z) : 0;
    survey->place = z;
    if (survey->has_unresolved_pole)
        return FAIL(
            error, RFEAST_ERROR_ARGUMENT,
            "function %d has a singularity at %.6g%+.6gi that cannot be resolved: it is no pole of "
            "an order up to %d, or "
            "another pole or a zero lies within about 1e-12 of it; leave it out of the region",
            number, x, y, HIGHEST_ORDER);
    return FAIL(
        error, RFEAST_ERROR_ARGUMENT,
        "function %d is not analytic at %.6g%+.6gi: a branch cut crosses or touches the region "
        "there%s; choose a region that keeps to one side of the cut, or write the function so that "
        "it runs elsewhere (sqrt, log and ^ have it where their argument is negative: for "
        "sqrt(z-a) left "
        "of a, and for i*sqrt(a-z) right of it)",
        number, x, y,
        survey->sum->has_callbacks
            ? ", or it is like conj or abs, or its values have fewer than 12 right digits"
            : "");
}

static bool fits_only_specks(const Survey *survey, const Cells *fitting) {
    double least = INFINITY;
    double most = 0;
    for (int k = max_int(0, fitting->count - EVEN_RUN); k < fitting->count; k++) {
        least = fmin(least, cell_size(&fitting->items[k]));
        most = fmax(most, cell_size(&fitting->items[k]));
    }
    return fitting->count >= EVEN_RUN &&
           most < fmin(10 * least, TINY_PART * cell_size(&survey->tiling.box));
}

/* Depth first, so that a cut is met after a few cells of each size. */
/* NOLINTNEXTLINE(misc-no-recursion): survey_can_split limits the depth to about 60. */
bool survey_fit(Survey *survey, const Cell *cell, Cells *fitting, rfeast_error *error) {
    int unfit = 0;
    if (!try_cell(survey, cell, &unfit, error))
        return false;
    if (!unfit)
        return cells_append(fitting, *cell, error);
    if (!survey_can_split(survey, cell) || fits_only_specks(survey, fitting))
        return refuse(survey, cell, unfit, error);
    if (fitting->count > MOST_CELLS)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "function %d varies so fast that the region would take more than %d parts; "
                    "choose a smaller one",
                    unfit, MOST_CELLS);
    Cells thirds = {0};
    bool ok = cells_split(&survey->tiling, cell, (Split){.is_in_thirds = true}, &thirds, error);
    for (int k = 0; k < thirds.count && ok; k++)
        ok = survey_fit(survey, &thirds.items[k], fitting, error);
    free(thirds.items);
    return ok;
}
