#include "study/judge/answer.h"

#include "study/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NOTE = 200, LONGEST_HISTORY = 10000 };

static char *note_of(const char *text) {
    char *note = text_cleaned(text ? text : "", text ? strnlen(text, LONGEST_NOTE) : 0);
    for (char *c = note; (c = strpbrk(c, "\n\t"));)
        *c = ' ';
    return note;
}

/* An entry is a residual, or an object with `res` or `residual`, and perhaps `iteration`. */
static json_t *read_history(const json_t *entries) {
    json_t *history = json_array();
    for (size_t k = 0; k < json_array_size(entries) && k < LONGEST_HISTORY; k++) {
        const json_t *entry = json_array_get(entries, k);
        const json_t *iteration = json_object_get(entry, "iteration");
        const double residual = fmax(json_number_value(entry),
                                     fmax(json_number_value(json_object_get(entry, "res")),
                                          json_number_value(json_object_get(entry, "residual"))));
        const double step =
            json_is_number(iteration) ? json_number_value(iteration) : (double)k + 1;
        if (residual > 0)
            json_array_append_new(history, json_pack("[ff]", step, residual));
    }
    return history;
}

static void read_values(Answer *answer, const json_t *list) {
    answer->count = (int64_t)json_array_size(list);
    answer->values = must_allocate(answer->count, sizeof *answer->values);
    for (int64_t k = 0; k < answer->count && !answer->fault; k++) {
        rfeast_complex z = {0};
        if (json_unpack(json_array_get(list, (size_t)k), "[FF!]", &z.re, &z.im) != 0)
            answer->fault =
                format_text("eigenvalue %lld is not a pair [re, im] of numbers", (long long)k + 1);
        answer->values[k] = complex_of(z);
    }
}

Answer answer_read(const char *output_path) {
    json_error_t error;
    json_t *root = json_load_file(output_path, JSON_DECODE_INT_AS_REAL, &error);
    const json_t *list = json_object_get(root, "eigenvalues");
    const json_t *seconds = json_object_get(json_object_get(root, "seconds"), "solve");
    Answer answer = {
        .count = -1,
        .seconds = json_is_number(seconds) ? json_number_value(seconds) : NAN,
        .history = read_history(json_object_get(root, "history")),
        .version = note_of(json_string_value(json_object_get(root, "version"))),
        .message = note_of(json_string_value(json_object_get(root, "message"))),
    };
    if (!root) {
        char *cause = note_of(error.text);
        answer.fault =
            format_text("the output is not one JSON object: line %d: %s", error.line, cause);
        free(cause);
    } else if (!json_is_array(list)) {
        answer.fault = format_text("the output has no list named eigenvalues");
    } else {
        read_values(&answer, list);
    }
    json_decref(root);
    return answer;
}

void answer_free(Answer *answer) {
    free(answer->values);
    free(answer->vectors);
    json_decref(answer->history);
    free(answer->version);
    free(answer->message);
    free(answer->fault);
}
