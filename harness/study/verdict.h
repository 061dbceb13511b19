/* How a run ended. */
#ifndef STUDY_VERDICT_H
#define STUDY_VERDICT_H

/* From best to worst. A wrong answer is the worst, because only it claims success falsely. */
typedef enum { RIGHT, UNJUDGED, DECLINED, TIMEOUT, CRASHED, WRONG, VERDICT_COUNT } Verdict;

extern const char *const VERDICT_NAMES[VERDICT_COUNT];

/* VERDICT_COUNT for any other text. */
Verdict verdict_named(const char *name);

#endif
