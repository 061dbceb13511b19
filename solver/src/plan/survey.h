/* Cuts a region until a rational function fits each function on each cell. That takes no matrix, so
 * a branch cut is refused before any solve. */
#ifndef RFEAST_SURVEY_H
#define RFEAST_SURVEY_H

#include "function/poles.h"
#include "plan/cells.h"
#include "problem/sum.h"

typedef struct {
    const Sum *sum;
    Progress *progress;
    Tiling tiling;            /* it is symmetric only if the matrices and the functions are real */
    Poles poles;              /* in the cells that fit, and in their mirror images */
    bool has_unresolved_pole; /* in the last cell that was tried */
    /* After a refusal: a place where a function is at fault, or NaN. */
    double complex place;
} Survey;

bool survey_create(Survey *survey, const Sum *sum, const Region *region, Progress *progress,
                   rfeast_error *error);
void survey_free(Survey *survey);

/* The region of a cell. The tiling's own box stands for the whole region. */
Region survey_region(const Survey *survey, const Cell *cell);

/* Rounding leaves no room to split a cell at z that is no wider than this. */
double survey_least_size(const Survey *survey, double complex z);
bool survey_can_split(const Survey *survey, const Cell *cell);

/* Appends the cell if it fits, and otherwise smaller ones that do. It fails with
 * RFEAST_ERROR_ARGUMENT if there are none. */
bool survey_fit(Survey *survey, const Cell *cell, Cells *fitting, rfeast_error *error);

#endif
