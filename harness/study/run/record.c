#include "study/run/record.h"

#include "study/verdict.h"
#include "support/csv.h"

#include <math.h>
#include <string.h>

json_t *load_json(const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    json_t *root = json_load_file(path, 0, NULL);
    free(path);
    return root;
}

void save_json(const char *folder, const char *name, const json_t *root) {
    Output output = output_open(folder, name);
    if (json_dumpf(root, output.stream, 0) != 0)
        die("cannot write %s", output.path);
    fputc('\n', output.stream);
    output_commit(&output);
}

const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double number_in(const json_t *object, const char *key) {
    const json_t *member = json_object_get(object, key);
    return json_is_number(member) ? json_number_value(member) : NAN;
}

void set_number(json_t *object, const char *key, double value) {
    const bool is_whole = fabs(value) < 0x1p53 && value == floor(value);
    if (isfinite(value))
        json_object_set_new(object, key,
                            is_whole ? json_integer((json_int_t)value) : json_real(value));
}

void set_text(json_t *object, const char *key, const char *text) {
    json_object_set_new(object, key, json_string(text));
}

bool record_fits(const json_t *record, Limits limits) {
    const double memory = limits.memory > 0 ? (double)limits.memory : INFINITY;
    const double peak = 1e6 * number_in(record, "peak_mb");
    if (peak > number_in(record, "memory_limit"))
        return memory == number_in(record, "memory_limit") &&
               number_in(record, "seconds") <= limits.seconds;
    if (verdict_named(text_in(record, "verdict")) == TIMEOUT)
        return peak <= memory && limits.seconds == number_in(record, "limit");
    return peak <= memory && number_in(record, "seconds") <= limits.seconds;
}

static void put_member(FILE *stream, const json_t *member) {
    if (json_is_string(member))
        csv_put_text(stream, json_string_value(member));
    else if (json_is_integer(member))
        fprintf(stream, "%lld", (long long)json_integer_value(member));
    else if (json_is_real(member))
        fprintf(stream, "%.6g", json_real_value(member));
}

void write_rows(const char *folder, const char *name, const char *header, const json_t *objects) {
    Output output = output_open(folder, name);
    fprintf(output.stream, "%s\n", header);
    for (size_t k = 0; k < json_array_size(objects); k++) {
        char *columns = format_text("%s", header);
        for (char *rest = columns; rest;) {
            put_member(output.stream,
                       json_object_get(json_array_get(objects, k), strsep(&rest, ",")));
            fputc(rest ? ',' : '\n', output.stream);
        }
        free(columns);
    }
    output_commit(&output);
}
