/* Look-ups in a timing file, which is the run's or the reference's. */
#ifndef HARNESS_TIMING_H
#define HARNESS_TIMING_H

#include "report/results.h"

/* "All" is as many as help: a small dense problem gets one. */
typedef enum { ALL_THREADS, ONE_THREAD } Threads;

/* `t_rule` is "" for a method that has none. */
int timing_row(const Csv *timing, const Problem *problem, const char *method, const char *t_rule,
               Threads threads);

/* QZ's time over that of RFEAST at t = 1.5s. */
typedef struct {
    double ratio;  /* NaN unless RFEAST converged */
    bool is_bound; /* QZ was cut off */
} Speedup;

Speedup timing_speedup(const Csv *timing, const Problem *problem, Threads threads);

bool timing_has_bounds(const Csv *timing);

#endif
