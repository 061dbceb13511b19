/* The output for programs. docs/command.md lists the keys; they are only ever added to. */
#include "outcome.h"

#include <math.h>

int utf8_length(const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < 0x80)
        return 1;
    const int length = 2 + (c[0] >= 0xE0) + (c[0] >= 0xF0);
    for (int k = 1; k < length; k++)
        if ((c[k] & 0xC0) != 0x80)
            return 0;
    /* Stray, overlong, surrogate or beyond U+10FFFF. */
    const bool is_invalid = c[0] < 0xC2 || c[0] > 0xF4 || (c[0] == 0xE0 && c[1] < 0xA0) ||
                            (c[0] == 0xED && c[1] >= 0xA0) || (c[0] == 0xF0 && c[1] < 0x90) ||
                            (c[0] == 0xF4 && c[1] >= 0x90);
    return is_invalid ? 0 : length;
}

static void print_string(FILE *stream, const char *text) {
    fputc('"', stream);
    while (*text) {
        const int length = utf8_length(text);
        if (length == 0)
            fputs("\\ufffd", stream);
        else if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            fprintf(stream, "\\u%04x", (unsigned)*text);
        else
            fprintf(stream, "%.*s", length, text);
        text += length ? length : 1;
    }
    fputc('"', stream);
}

static void print_number(FILE *stream, const char *before, double value) {
    if (isfinite(value))
        fprintf(stream, "%s%.17g", before, value);
    else
        fprintf(stream, "%snull", before);
}

static void print_flags(FILE *stream, const rfeast_result *result, const char *key, uint32_t flag) {
    fprintf(stream, "],\n \"%s\": [", key);
    for (int64_t k = 0; k < rfeast_result_count(result); k++)
        fprintf(stream, "%s%s", k ? ", " : "",
                rfeast_result_pair(result, k)->flags & flag ? "true" : "false");
}

static void print_pairs(FILE *stream, const rfeast_result *result) {
    const int64_t count = rfeast_result_count(result);
    fprintf(stream, ", \"count\": %lld,\n \"eigenvalues\": [", (long long)count);
    for (int64_t k = 0; k < count; k++) {
        print_number(stream, k ? ", [" : "[", rfeast_result_pair(result, k)->value.re);
        print_number(stream, ", ", rfeast_result_pair(result, k)->value.im);
        fputc(']', stream);
    }
    fputs("],\n \"residuals\": [", stream);
    for (int64_t k = 0; k < count; k++)
        print_number(stream, k ? ", " : "", rfeast_result_pair(result, k)->residual);
    fputs("],\n \"errors\": [", stream);
    for (int64_t k = 0; k < count; k++)
        print_number(stream, k ? ", " : "", rfeast_result_pair(result, k)->error);
    print_flags(stream, result, "on_boundary", RFEAST_PAIR_ON_BOUNDARY);
    print_flags(stream, result, "at_floor", RFEAST_PAIR_AT_FLOOR);
    print_flags(stream, result, "not_converged", RFEAST_PAIR_NOT_CONVERGED);
    fprintf(stream, "],\n \"b_orthonormal\": %s",
            rfeast_result_is_b_orthonormal(result) ? "true" : "false");
}

static void print_conditions(FILE *stream, const rfeast_result *result) {
    fputs(",\n \"conditions\": [", stream);
    for (int64_t k = 0; k < rfeast_result_count(result); k++)
        print_number(stream, k ? ", " : "", rfeast_result_pair(result, k)->condition);
    fputc(']', stream);
}

static void print_frequencies(FILE *stream, const rfeast_result *result, Meaning meaning) {
    static const char *const keys[] = {"frequencies", "damped_frequencies", "damping_ratios"};
    fprintf(stream, ",\n \"lambda\": \"%s\"", MEANING_NAMES[meaning - 1]);
    for (size_t key = 0; key < sizeof keys / sizeof *keys; key++) {
        fprintf(stream, ",\n \"%s\": [", keys[key]);
        for (int64_t k = 0; k < rfeast_result_count(result); k++) {
            const Frequency own = hertz_of(meaning, rfeast_result_pair(result, k)->value);
            print_number(stream, k ? ", " : "",
                         (double[]){own.natural, own.damped, own.damping}[key]);
        }
        fputc(']', stream);
    }
}

static void print_notes(FILE *stream, const Outcome *outcome) {
    fputs(", \"notes\": [", stream);
    for (int64_t k = 0; outcome_note(outcome, k); k++) {
        fputs(k ? ", " : "", stream);
        print_string(stream, outcome_note(outcome, k));
    }
    fputs("], \"warnings\": [", stream);
    for (int k = 0; k < outcome->warning_count; k++) {
        fputs(k ? ", " : "", stream);
        print_string(stream, outcome->warnings[k].message);
    }
    fputc(']', stream);
}

static void print_history(FILE *stream, const rfeast_result *result) {
    fprintf(stream, ", \"iterations\": %lld,\n \"history\": [",
            (long long)rfeast_result_iterations(result));
    for (int64_t k = 0; k < rfeast_result_iterations(result); k++) {
        const rfeast_iteration *state = rfeast_result_history(result, k);
        fprintf(stream,
                "%s{\"iteration\": %lld, \"subspace\": %lld, \"inside\": %lld, \"filtered\": %lld",
                k ? ",\n  " : "", (long long)state->iteration, (long long)state->subspace,
                (long long)state->inside, (long long)state->filtered);
        print_number(stream, ", \"res\": ", state->res);
        print_number(stream, ", \"res_filtered\": ", state->res_filtered);
        fputc('}', stream);
    }
    fputc(']', stream);
}

static void print_statistics(FILE *stream, const Outcome *outcome) {
    const rfeast_statistics *s = rfeast_result_statistics(outcome->result);
    fprintf(stream,
            ",\n \"method\": \"%s\", \"engine\": \"%s\", \"backend\": \"%s\", \"kernel\": \"%s\", "
            "\"threads\": %lld, "
            "\"parts\": %lld, \"nodes\": %lld, "
            "\"subspace\": %lld,\n \"factorizations\": %lld, \"factor_entries\": %lld, \"solves\": "
            "%lld, \"products\": %lld",
            METHOD_NAMES[outcome->arguments->options.method], s->engine, s->backend, s->kernel,
            (long long)s->threads, (long long)s->parts, (long long)s->nodes, (long long)s->subspace,
            (long long)s->factorizations, (long long)s->factor_entries, (long long)s->solves,
            (long long)s->products);
    fprintf(
        stream,
        ",\n \"seconds\": {\"read\": %.6f, \"solve\": %.6f, \"prepare\": %.6f, \"factor\": %.6f, "
        "\"filter\": %.6f, \"project\": %.6f, \"reduced\": %.6f, \"residuals\": %.6f, \"verify\": "
        "%.6f}",
        outcome->seconds_read, s->seconds_total, s->seconds_prepare, s->seconds_factor,
        s->seconds_filter, s->seconds_project, s->seconds_reduced, s->seconds_residuals,
        outcome->seconds_count);
}

static void print_opening(FILE *stream, const char *status, const char *message) {
    fprintf(stream, "{\"status\": \"%s\", \"message\": ", status);
    print_string(stream, message);
    fprintf(stream, ", \"version\": \"%s\"", rfeast_version());
}

void print_json(FILE *stream, const Outcome *outcome) {
    const double exact = outcome->exact_count >= 0 ? (double)outcome->exact_count : NAN;
    print_opening(stream, outcome->status, outcome->message);
    print_notes(stream, outcome);
    fprintf(stream, ", \"n\": %lld", (long long)outcome->n);
    if (outcome->result) {
        print_pairs(stream, outcome->result);
        if (outcome->arguments->options.left_vectors)
            print_conditions(stream, outcome->result);
        if (outcome->arguments->hertz)
            print_frequencies(stream, outcome->result, outcome->arguments->meaning);
        print_history(stream, outcome->result);
        print_statistics(stream, outcome);
        print_number(stream, ",\n \"exact_count\": ", exact);
    } else {
        const bool is_exact = outcome->arguments->exact;
        const double rounded = outcome->estimate < 0 ? 0 : round(outcome->estimate);
        print_number(stream, ", \"count\": ", is_exact ? exact : rounded);
        print_number(stream, ", \"estimate\": ", outcome->estimate);
        print_number(stream, ", \"uncertainty\": ", outcome->uncertainty);
        fprintf(stream, ", \"exact\": %s, \"seconds\": {\"read\": %.6f, \"count\": %.6f}",
                is_exact ? "true" : "false", outcome->seconds_read, outcome->seconds_count);
    }
    fputs("}\n", stream);
}

void print_json_error(FILE *stream, const char *message) {
    print_opening(stream, "error", message);
    fputs("}\n", stream);
}
