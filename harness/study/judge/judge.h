/* Whether an answer is right. docs/studies.md states the rules and their tolerances. */
#ifndef STUDY_JUDGE_H
#define STUDY_JUDGE_H

#include "study/judge/answer.h"
#include "study/judge/truth.h"
#include "study/verdict.h"

/* Raise it when a rule changes, so that stored verdicts are made again. */
enum { JUDGE_VERSION = 1 };

/* Rounding scatters the copies of a defective eigenvalue by up to this, for blocks of order 8. */
#define DEFECTIVE_SCATTER 1e-2

typedef struct {
    Verdict verdict; /* RIGHT, WRONG or UNJUDGED */
    char *reason;    /* NULL if it is right; free it */
} Ruling;

/* The answer has its vectors, or a fault. `backward_error` is the largest, or NaN without any. */
Ruling judge(const Task *task, const Sizes *sizes, const Truth *truth, const Answer *answer,
             double *backward_error);

/* What the checks share. */
typedef struct {
    const Task *task;
    const Sizes *sizes;
    const Truth *truth;
    const Answer *answer;
    const Residual *residuals;
    double unit;
} Trial;

/* What the errors of a value are relative to. */
double trial_size(const Trial *trial, double complex value);

/* No computed value may be farther than this from the true one, beside that one's uncertainty. */
double trial_accuracy(const Trial *trial, double complex value);

/* How far from an eigenvalue the k-th computed value may be, by its own residual. It is at most the
 * accuracy, and far less for a precise pair, which therefore cannot pass for its neighbour. */
double trial_error(const Trial *trial, int64_t k);

/* A ruling with the reason "VALUE TEXT". */
Ruling rule_on_value(Verdict verdict, double complex value, const char *text);

/* Frees the other. */
Ruling worse_ruling(Ruling first, Ruling second);

/* The checks after that of the residuals. */
Ruling check_independence(const Trial *trial);
Ruling check_against_values(const Trial *trial);
Ruling check_against_count(const Trial *trial);

#endif
