/* Random polynomial and nonlinear problems, each with its spectrum and a goal. The truth comes from
 * dense QZ on a pencil that is built here. */
#ifndef TEST_NONLINEAR_FAMILIES_H
#define TEST_NONLINEAR_FAMILIES_H

#include "families.h"

enum { MOST_TERMS = 6 };

/* A function of w = z / unit. */
typedef struct {
    enum {
        FORM_POWER,       /* w^power */
        FORM_POLE,        /* 1 / (w - parameter) */
        FORM_ROOT,        /* sqrt(w - parameter)^power */
        FORM_EXPONENTIAL, /* exp(parameter w) */
    } form;
    int power;
    double complex parameter;
    double unit;
} Scalar;

typedef struct {
    int n, count;
    Scalar functions[MOST_TERMS];
    EntryList matrices[MOST_TERMS];
    bool is_polynomial; /* function k is z^k */
    bool is_complex;
    int truths;
    double complex *truth; /* the finite eigenvalues, at least all those near the goal */
    double slack;          /* how far the truth itself may be off */
    Goal goal;
} SumCase;

typedef struct {
    const char *name;
    void (*draw)(SumCase *drawn, Random *random);
} SumFamily;

extern const SumFamily SUM_FAMILIES[];
extern const int SUM_FAMILY_COUNT;

/* Some have multiple eigenvalues, and some have other units. */
SumCase sum_case_draw(const SumFamily *family, Random *random);
void sum_case_free(SumCase *drawn);

double complex scalar_value(const Scalar *scalar, double complex z);
void scalar_text(const Scalar *scalar, char *text, size_t size);

#endif
