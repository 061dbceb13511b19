/* How far a set of pairs has come, and why no farther. */
#ifndef RFEAST_STATUS_H
#define RFEAST_STATUS_H

#include "support/support.h"

/* Zeroed memory is unverified, so a path that forgets the status cannot succeed. */
typedef enum {
    STATUS_UNVERIFIED,
    STATUS_NOT_CONVERGED,
    STATUS_INCOMPLETE,
    STATUS_CANCELLED,
    STATUS_PASSED,   /* a piece is complete within its own region */
    STATUS_CONVERGED /* a result meets its goal; only verify_answer sets this */
} StatusCode;

typedef struct {
    StatusCode code;
    char message[512];
} Status;

void status_set(Status *status, StatusCode code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Appends to the message. */
void status_add(Status *status, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
