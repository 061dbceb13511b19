/* The order of the checks, and the first: that of the residuals. */
#include "study/judge/judge.h"

#include <math.h>

/* Solvers scale their residuals in different ways, so each gets this factor over the tolerance. */
static const double BACKWARD_SLACK = 10;

/* The condition number up to which a backward error of T still gives an accepted value. */
static const double VALUE_SLACK = 1000;

/* A value's error over its residual, at most. For a Hermitian pencil that is 1, but for the scaling
 * of B. For another it is the condition number, which is not known. */
static const double HERMITIAN_CONDITION = 10;
static const double GENERAL_CONDITION = 1e6;

double trial_size(const Trial *trial, double complex value) {
    return fmax(cabs(value), trial->unit);
}

double trial_accuracy(const Trial *trial, double complex value) {
    const double tolerance = trial->task->tolerance;
    return fmin(VALUE_SLACK * tolerance, sqrt(tolerance)) * trial_size(trial, value);
}

double trial_error(const Trial *trial, int64_t k) {
    const double condition = trial->sizes->is_hermitian ? HERMITIAN_CONDITION : GENERAL_CONDITION;
    return fmin(trial_accuracy(trial, trial->answer->values[k]),
                condition * trial->residuals[k].shift);
}

Ruling rule_on_value(Verdict verdict, double complex value, const char *text) {
    return (Ruling){verdict, cimag(value) == 0
                                 ? format_text("%.9g %s", creal(value), text)
                                 : format_text("%.9g%+.9gi %s", creal(value), cimag(value), text)};
}

Ruling worse_ruling(Ruling first, Ruling second) {
    free(second.verdict > first.verdict ? first.reason : second.reason);
    return second.verdict > first.verdict ? second : first;
}

/* The backward error alone would pass any smooth vector of a stiff problem, or of one with
 * penalties. So the residual must also be small against the eigenvalue. */
static Ruling check_residuals(const Trial *trial) {
    const double tolerance = trial->task->tolerance;
    for (int64_t k = 0; k < trial->answer->count; k++) {
        const double complex value = trial->answer->values[k];
        const Residual residual = trial->residuals[k];
        const double relative = residual.excess / trial_size(trial, value);
        char text[100];
        if (!(residual.backward <= BACKWARD_SLACK * tolerance))
            snprintf(text, sizeof text, "has a poor vector: its backward error is %.1e",
                     residual.backward);
        else if (!(relative <= sqrt(tolerance)))
            snprintf(text, sizeof text, "has a poor vector: its residual is %.1e of the value",
                     relative);
        else
            continue;
        return rule_on_value(WRONG, value, text);
    }
    return (Ruling){RIGHT, NULL};
}

/* One check that fails settles it. One that cannot decide leaves the others their say. */
static Ruling run_checks(const Trial *trial) {
    Ruling (*const checks[])(const Trial *) = {
        check_residuals,
        trial->truth->source < BY_COUNT ? check_against_values : check_against_count,
        check_independence};
    Ruling worst = {RIGHT, NULL};
    for (int k = 0; k < LENGTH(checks) && worst.verdict != WRONG; k++)
        worst = worse_ruling(worst, checks[k](trial));
    return worst;
}

Ruling judge(const Task *task, const Sizes *sizes, const Truth *truth, const Answer *answer,
             double *backward_error) {
    *backward_error = NAN;
    if (answer->fault)
        return (Ruling){WRONG, format_text("%s", answer->fault)};
    Residual *residuals = must_allocate(answer->count, sizeof *residuals);
    for (int64_t k = 0; k < answer->count; k++) {
        residuals[k] = residual_of(&task->pencil, sizes, task->tolerance, answer->values[k],
                                   answer->vectors + k * task->pencil.n);
        *backward_error = fmax(*backward_error, residuals[k].backward);
    }
    const double unit = truth->unit > 0
                            ? truth->unit
                            : unit_of(sizes, answer->values, answer->count, task->tolerance);
    const Ruling ruling = run_checks(&(Trial){task, sizes, truth, answer, residuals, unit});
    free(residuals);
    return ruling;
}
