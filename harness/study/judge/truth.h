/* What is known of a problem's eigenvalues, from a source that is no contestant. */
#ifndef STUDY_TRUTH_H
#define STUDY_TRUTH_H

#include "study/judge/request.h"
#include "study/judge/sizes.h"

/* In the order in which they are tried. */
typedef enum { BY_FILE, BY_FORMULA, BY_LAPACK, BY_COUNT, BY_NOTHING, SOURCE_COUNT } Source;
extern const char *const SOURCE_NAMES[SOURCE_COUNT];

typedef struct {
    double complex value;
    double uncertainty;
    bool is_required; /* else it lies on the boundary, or ties with the K-th, and may be left out */
} TrueValue;

typedef struct {
    TrueValue *at;
    int64_t count;
} TrueValues;

typedef struct {
    Source source;
    TrueValues values; /* those that an answer may hold; none with BY_COUNT */
    int64_t wanted;    /* -1 if it is unknown */
    double unit;       /* as in unit_of; 0 without values */
} Truth;

/* The task's pencil must be loaded. Free `values.at`. */
Truth truth_of(const Task *task, const Sizes *sizes);

/* Lines of `re [im [uncertainty]]`. A mistake ends the process. */
TrueValues truth_read_file(const char *path);

/* The finite eigenvalues, each with an estimate of its error. False if LAPACK fails. */
bool truth_by_lapack(const Task *task, const Sizes *sizes, TrueValues *values);

/* The number of eigenvalues in a region by inertia or the argument principle; -1 if undecided. */
int64_t exact_count(const Problem *pencil, const Request *region);

/* A value this near the boundary may count as inside or outside, relative to its size. */
static inline double tie_width(const Task *task) {
    return 10 * task->tolerance;
}

/* Up to this order the judge uses dense LAPACK. Two runs of QZ then take up to a minute. */
enum { DENSE_ORDER = 2000 };

#endif
