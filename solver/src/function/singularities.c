#include "function/singularities.h"

#include "function/descent.h"

/* Two located poles are the same within this part of a circle. */
static const double SAME_PLACE = 1e-6;

/* Of the approximant where the boundary is nearest to a pole outside, relative to the values. */
static const double LARGEST_MISMATCH = 1e-7;

static bool resolve_own(const Setting *setting, const Function *function, Pole *pole, bool *holds,
                        rfeast_error *error) {
    const Functions *functions = setting->functions;
    bool ok = descent_locate(function, pole, holds, error);
    for (int k = 0; k < functions->count && ok && *holds; k++)
        ok = functions->items[k].degree != NO_POLYNOMIAL ||
             descent_test_beside(&functions->items[k], pole, setting->largest[k], holds, error);
    return ok;
}

static bool is_known(const Poles *known, const Pole *pole) {
    for (const Pole *other = known->items; other < known->items + known->count; other++)
        if (other->order > 0 && cabs(other->center - pole->center) <= SAME_PLACE * other->radius)
            return true;
    return false;
}

/* A pole outside can hide between the samples of the boundary. */
static bool test_nearest_point(const Chart *chart, const Function *function, const Pole *pole,
                               Approximant *approximant, rfeast_error *error) {
    const double complex z = region_nearest(&chart->region, pole->center);
    double complex value = 0;
    if (!function_evaluate(function, 1, &z, &value, error))
        return false;
    const double growth = 1 + cabs(value) / approximant->largest;
    approximant->fits &= !(cabs(approximant_value(approximant, chart_theta(chart, z)) - value) >
                           LARGEST_MISMATCH * growth * growth * approximant->largest);
    return true;
}

/* A pole that is lost in the rounding of the whole function is plain in the reciprocal of its
 * divisor. If that has a branch cut, as for sin(sqrt(z)) / sqrt(z), it says nothing. */
static bool resolve_divisor(const Setting *setting, const Function *function,
                            const Function *reciprocal, const Poles *known,
                            Approximant *approximant, rfeast_error *error) {
    const Chart *chart = setting->chart;
    Approximant fit;
    Poles zeros = {0};
    bool ok = approximant_fit(&fit, reciprocal, chart, 0, error);
    if (!ok || !fit.fits)
        return ok;
    ok = poles_find(&zeros, &fit, reciprocal, chart, NEAR_POLE * chart->radius, error);
    approximant->fits = fit.fits;
    for (Pole *zero = zeros.items; zero < zeros.items + zeros.count && ok && approximant->fits;
         zero++) {
        bool is_single = true;
        ok = descent_locate(reciprocal, zero, &is_single, error);
        const double gap = region_gap(&chart->region, zero->center);
        approximant->fits = is_single || gap > 0;
        if (ok && gap > 0)
            ok = test_nearest_point(chart, function, zero, approximant, error);
        else if (ok && !is_known(known, zero))
            ok = descent_test_bounded(function, zero, approximant->largest, &approximant->fits,
                                      error);
    }
    poles_free(&zeros);
    return ok;
}

bool singularities_resolve(const Setting *setting, int k, Approximant *approximant, Poles *poles,
                           rfeast_error *error) {
    const Function *function = &setting->functions->items[k];
    const Expression *expression = &function->expression;
    Poles own = {0};
    bool ok = poles_find(&own, approximant, function, setting->chart, 0, error);
    for (Pole *pole = own.items; pole < own.items + own.count && ok && approximant->fits; pole++)
        ok =
            (pole->order == 0 || resolve_own(setting, function, pole, &approximant->fits, error)) &&
            poles_add(poles, *pole, error);
    for (int j = 0; j < expression->count && ok && approximant->fits; j++) {
        Function reciprocal = {.number = function->number,
                               .degree = NO_POLYNOMIAL,
                               .is_reciprocal = expression->instructions[j].operation == DO_DIVIDE};
        ok = !expression_divides(expression, j, &reciprocal.expression) ||
             resolve_divisor(setting, function, &reciprocal, &own, approximant, error);
    }
    poles_free(&own);
    return ok;
}
