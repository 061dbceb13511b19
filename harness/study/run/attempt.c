#include "study/run/attempt.h"

#include "study/files.h"
#include "study/judge/judge.h"
#include "study/run/inputs.h"
#include "study/run/process.h"
#include "study/run/record.h"
#include "study/text.h"

#include <math.h>
#include <string.h>

/* Of each stream of a run, the result folder keeps so many bytes. */
enum { KEPT_OUTPUT = 1 << 20, KEPT_LINE = 200 };

typedef struct {
    char *folder, *vectors, *streams[2];
} Places;

static const char *const STREAM_SUFFIXES[] = {"out", "err"};

static Launch with_problem(const Attempt *attempt, const char *vectors) {
    const Task *task = attempt->stage->task;
    const int64_t wanted = attempt->stage->truth.wanted;
    const int64_t count = wanted >= 0 ? wanted : task->stated_count;
    Launch launch = *attempt->launch;
    Words *command = &launch.command;
    *command = (Words){0};
    words_extend(command, &attempt->launch->command, 0);
    words_extend(command, &attempt->stage->paths, 0);
    words_extend(command, &task->flags, 0);
    words_add(command, "--tol");
    words_take(command, format_text("%.15g", task->tolerance));
    if (launch.is_told_count && count >= 0) {
        words_add(command, "--count");
        words_take(command, format_text("%lld", (long long)count));
    }
    words_add(command, "--vectors");
    words_add(command, vectors);
    words_add(command, "--json");
    return launch;
}

/* A failing program tends to say why last. */
static char *last_line(const char *path) {
    char *text = text_excerpt(path, 8 * KEPT_LINE);
    size_t end = strlen(text);
    while (end > 0 && strchr(" \t\n", text[end - 1]))
        text[--end] = '\0';
    const char *start = strrchr(text, '\n') ? strrchr(text, '\n') + 1 : text;
    char *line = text_cleaned(start, strnlen(start, KEPT_LINE));
    free(text);
    return line;
}

static Ruling rule_on_failure(Usage usage, const Answer *answer, const char *last_words,
                              Limits limits) {
    const char *said = *answer->message ? answer->message : last_words;
    switch (usage.ending) {
    case OUT_OF_TIME:
        return (Ruling){TIMEOUT, format_text("cut off after %g s", limits.seconds)};
    case OUT_OF_MEMORY:
        return (Ruling){
            CRASHED, format_text("over the memory limit of %.0f MB", (double)limits.memory / 1e6)};
    case SIGNALLED:
        return (Ruling){CRASHED, format_text("signal %d: %s", usage.code, strsignal(usage.code))};
    default:
        return (Ruling){DECLINED, format_text("exit %d%s%s", usage.code, *said ? ": " : "", said)};
    }
}

static json_t *make_record(const Attempt *attempt, const Places *places, Usage usage,
                           const char *last_words) {
    const Stage *stage = attempt->stage;
    const Limits limits = attempt->launch->limits;
    const bool claims_success = usage.ending == EXITED && usage.code == 0;
    Answer answer = answer_read(places->streams[0]);
    double backward_error = NAN;
    if (claims_success)
        answer_read_vectors(&answer, places->vectors, stage->task->pencil.n);
    const Ruling ruling =
        claims_success ? judge(stage->task, &stage->sizes, &stage->truth, &answer, &backward_error)
                       : rule_on_failure(usage, &answer, last_words, limits);
    json_t *record = json_object();
    set_text(record, "verdict", VERDICT_NAMES[ruling.verdict]);
    set_text(record, "reason", ruling.reason ? ruling.reason : "");
    set_number(record, "seconds", usage.seconds);
    /* A solve cannot be longer than its process. */
    if (answer.seconds >= 0 && answer.seconds <= usage.seconds)
        set_number(record, "solve_seconds", answer.seconds);
    set_number(record, "peak_mb", (double)usage.peak_bytes / 1e6);
    set_number(record, "found", answer.count >= 0 ? (double)answer.count : NAN);
    set_number(record, "wanted", stage->truth.wanted >= 0 ? (double)stage->truth.wanted : NAN);
    set_number(record, "backward_error", backward_error);
    set_number(record, "threads", limits.threads);
    set_number(record, "n", (double)stage->task->pencil.n);
    set_text(record, "truth", SOURCE_NAMES[stage->truth.source]);
    set_number(record, "limit", limits.seconds);
    set_number(record, "memory_limit", limits.memory > 0 ? (double)limits.memory : NAN);
    set_text(record, "output", attempt->stem);
    set_text(record, "version", answer.version);
    json_object_set(record, "history", answer.history);
    free(ruling.reason);
    answer_free(&answer);
    return record;
}

static void keep_output(const Attempt *attempt, const Places *places) {
    for (int k = 0; k < LENGTH(STREAM_SUFFIXES); k++) {
        char *name = format_text("%s.%s", attempt->stem, STREAM_SUFFIXES[k]);
        char *text = text_excerpt(places->streams[k], KEPT_OUTPUT);
        write_file(attempt->results, name, text);
        free(text);
        free(name);
    }
}

Result attempt_run(const Attempt *attempt) {
    /* A folder of its own, so that no run finds another's vectors. */
    Places places = {.folder = make_subfolder(attempt->scratch, "run")};
    places.vectors = format_text("%s/X.mtx", places.folder);
    for (int k = 0; k < LENGTH(STREAM_SUFFIXES); k++)
        places.streams[k] = format_text("%s/printed.%s", attempt->scratch, STREAM_SUFFIXES[k]);
    Launch launch = with_problem(attempt, places.vectors);
    Observer *observer = inputs_observe(attempt->study, attempt->launch, attempt->results);
    const Usage usage =
        process_run(&launch, attempt->study->folder, places.streams[0], places.streams[1]);
    json_t *inputs = inputs_collect(observer);
    char *last_words = last_line(places.streams[1]);
    Result result = {0};
    if (usage.ending == INTERRUPTED) {
        result.interrupt = usage.code;
    } else if (usage.ending == NOT_STARTED) {
        result.absence =
            format_text("cannot start %s: %s", launch.command.at[0], strerror(usage.code));
    } else if (usage.ending == EXITED && usage.code == EXIT_SKIPPED) {
        result.absence = format_text("%s", *last_words ? last_words : "it exits with 77");
    } else {
        result.record = make_record(attempt, &places, usage, last_words);
        json_object_set(result.record, "inputs", inputs);
        keep_output(attempt, &places);
    }
    remove_folder(places.folder);
    json_decref(inputs);
    words_free(&launch.command);
    free(last_words);
    free(places.folder);
    free(places.vectors);
    free(places.streams[0]);
    free(places.streams[1]);
    return result;
}
