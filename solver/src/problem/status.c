#include "problem/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void status_set(Status *status, StatusCode code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    status->code = code;
    vsnprintf(status->message, sizeof status->message, format, arguments);
    va_end(arguments);
}

void status_add(Status *status, const char *format, ...) {
    const size_t used = strlen(status->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(status->message + used, sizeof status->message - used, format, arguments);
    va_end(arguments);
}
