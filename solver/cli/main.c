/* The rfeast command. */
#include "launch.h"
#include "outcome.h"
#include "output_file.h"
#include "sweep.h"

#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    Arguments arguments;
    rfeast_matrix *matrices[RFEAST_MAX_TERMS];
    Outcome outcome;
    rfeast_error error;
    rfeast_error doubt; /* the text behind outcome.message, where a count gave it */
    char count_note[160];
    bool shows_progress;
    char iteration[120]; /* the last one's summary */
    rfeast_progress shown;
} Job;

static double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Progress keeps to one line of the terminal. */
static void show_stage(const Job *job, const char *stage) {
    if (job->shows_progress)
        fprintf(stderr, "\r\033[K%s", stage);
}

static int note_iteration(const rfeast_iteration *state, void *context) {
    Job *job = context;
    snprintf(job->iteration, sizeof job->iteration,
             "; iteration %lld: %lld inside, %lld filtered, residual %.1e",
             (long long)state->iteration, (long long)state->inside, (long long)state->filtered,
             state->res);
    return 0;
}

static int show_progress(const rfeast_progress *now, void *context) {
    static const char *const phases[] = {"preparing", "factoring", "solving", "extracting",
                                         "verifying"};
    Job *job = context;
    char line[160];
    if (now->phase == job->shown.phase && now->parts == job->shown.parts &&
        now->parts_done == job->shown.parts_done)
        return 0;
    job->shown = *now;
    if (now->parts > 1)
        snprintf(line, sizeof line, "%lld of %lld parts done; %s", (long long)now->parts_done,
                 (long long)now->parts, phases[now->phase]);
    else
        snprintf(line, sizeof line, "%s%s", phases[now->phase], job->iteration);
    show_stage(job, line);
    return 0;
}

static void explain(const char *line, void *context) {
    show_stage(context, "");
    fprintf(stderr, "rfeast: plan: %s\n", line);
}

static bool check_outputs(Job *job) {
    const Arguments *arguments = &job->arguments;
    const char *const files[] = {arguments->vectors_path, arguments->left_vectors_path,
                                 arguments->plot_path};
    enum { OUTPUTS = sizeof files / sizeof *files };
    for (int output = 0; output < OUTPUTS; output++) {
        for (int other = output + 1; other < OUTPUTS + arguments->path_count; other++)
            if (!output_spares(files[output],
                               other < OUTPUTS ? files[other] : arguments->paths[other - OUTPUTS],
                               &job->error))
                return false;
        if (!output_check(files[output], &job->error))
            return false;
    }
    return true;
}

/* Shown at once, so that a long solve of the wrong matrix can be stopped. */
static void warn(const char *message, void *context) {
    Job *job = context;
    Outcome *outcome = &job->outcome;
    show_stage(job, "");
    if (launch_is_speaker())
        fprintf(stderr, "rfeast: warning: %s\n", message);
    if (outcome->warning_count < MOST_WARNINGS)
        snprintf(outcome->warnings[outcome->warning_count++].message, sizeof job->error.message,
                 "%s", message);
}

static void warn_of_extension(Job *job, const char *path) {
    char message[sizeof job->error.message];
    if (!path || !vectors_name_misleads(path))
        return;
    snprintf(message, sizeof message,
             "%.800s: it will be plain Matrix Market; the other formats are .npy and .mat", path);
    warn(message, job);
}

static bool read_matrices(Job *job) {
    const rfeast_read_options options = arguments_read_options(&job->arguments, warn, job);
    warn_of_extension(job, job->arguments.vectors_path);
    warn_of_extension(job, job->arguments.left_vectors_path);
    const double start = clock_seconds();
    show_stage(job, "reading");
    for (int k = 0; k < job->arguments.path_count; k++)
        if (rfeast_matrix_read_with(job->arguments.paths[k], &options, &job->matrices[k],
                                    &job->error) != RFEAST_OK)
            return false;
    job->outcome.n = rfeast_matrix_order(job->matrices[0]);
    job->outcome.seconds_read = clock_seconds() - start;
    return true;
}

const char *outcome_note(const Outcome *outcome, int64_t index) {
    if (outcome->result)
        return rfeast_result_note(outcome->result, index);
    return index == 0 ? outcome->count_note : NULL;
}

static void note_constrained(Job *job) {
    int64_t constrained = 0;
    if (!job->arguments.has_terms)
        rfeast_count_constrained(job->matrices[0], job->matrices[1], &constrained, NULL);
    snprintf(job->count_note, sizeof job->count_note,
             "%lld of the %lld unknowns have empty rows and columns in both A and B; they are "
             "taken as constrained",
             (long long)constrained, (long long)job->outcome.n);
    job->outcome.count_note = constrained > 0 ? job->count_note : NULL;
}

static const rfeast_matrix *const *matrices_of(const Job *job) {
    return (const rfeast_matrix *const *)job->matrices;
}

static rfeast_code count_exactly(Job *job, const rfeast_region *region, int64_t *exact) {
    const Arguments *arguments = &job->arguments;
    return arguments->has_terms
               ? rfeast_count_nonlinear_exact(arguments->path_count, matrices_of(job),
                                              arguments->functions, region, &arguments->options,
                                              exact, &job->doubt)
               : rfeast_count_exact(job->matrices[0], job->matrices[1], region, &arguments->options,
                                    exact, &job->doubt);
}

static rfeast_code estimate_count(Job *job) {
    const Arguments *arguments = &job->arguments;
    Outcome *outcome = &job->outcome;
    return arguments->has_terms
               ? rfeast_count_nonlinear_estimate(arguments->path_count, matrices_of(job),
                                                 arguments->functions, arguments->region,
                                                 &arguments->options, &outcome->estimate,
                                                 &outcome->uncertainty, &job->doubt)
               : rfeast_count_estimate(job->matrices[0], job->matrices[1], arguments->region,
                                       &arguments->options, &outcome->estimate,
                                       &outcome->uncertainty, &job->doubt);
}

/* A count that cannot be decided is an outcome with the status `undecided`, not a failure. */
static bool count(Job *job, bool is_exact, const char *undecided) {
    const Arguments *arguments = &job->arguments;
    Outcome *outcome = &job->outcome;
    const double start = clock_seconds();
    const rfeast_region *region =
        outcome->result ? rfeast_result_region(outcome->result) : arguments->region;
    int64_t exact = -1;
    show_stage(job, "counting");
    note_constrained(job);
    const rfeast_code code = is_exact ? count_exactly(job, region, &exact) : estimate_count(job);
    outcome->seconds_count = clock_seconds() - start;
    outcome->exact_count = code == RFEAST_OK ? exact : -1;
    job->error = job->doubt;
    /* A solve's pairs are worth printing whatever became of the check. */
    const bool is_doubt = code == RFEAST_ERROR_UNDECIDED || (code != RFEAST_OK && outcome->result);
    if (is_doubt && !*outcome->message) {
        outcome->status = undecided;
        outcome->message = job->doubt.message;
    }
    return code == RFEAST_OK || is_doubt;
}

static void compare_counts(Job *job) {
    Outcome *outcome = &job->outcome;
    const int64_t found = rfeast_result_count(outcome->result);
    const int64_t certain = rfeast_result_count_certain(outcome->result);
    if (outcome->exact_count < 0 || *outcome->message ||
        (outcome->exact_count >= certain && outcome->exact_count <= found))
        return;
    snprintf(job->doubt.message, sizeof job->doubt.message,
             "found %lld eigenvalues, but the exact count is %lld; try another seed, or "
             "move the boundary",
             (long long)found, (long long)outcome->exact_count);
    outcome->status = "incomplete";
    outcome->message = job->doubt.message;
}

static bool solve(Job *job) {
    Outcome *outcome = &job->outcome;
    job->arguments.options.monitor = note_iteration;
    job->arguments.options.observer = show_progress;
    job->arguments.options.monitor_context = job;
    job->arguments.options.explain = job->arguments.explain && launch_is_speaker() ? explain : NULL;
    if (launch_solve(&job->arguments, matrices_of(job), &outcome->result, &job->error) != RFEAST_OK)
        return false;
    job->arguments.options.observer = NULL;
    outcome->status = status_name(rfeast_result_status(outcome->result));
    outcome->message = rfeast_result_message(outcome->result);
    if (job->arguments.verify && launch_is_speaker() && count(job, true, "unverified"))
        compare_counts(job);
    return true;
}

static bool write_files(Job *job) {
    const Arguments *arguments = &job->arguments;
    /* If the left vectors could not be had, the status says so, and there are no conditions. */
    const rfeast_pair *first =
        job->outcome.result ? rfeast_result_pair(job->outcome.result, 0) : NULL;
    const bool has_left_vectors =
        arguments->left_vectors_path && !(first && isnan(first->condition));
    return (!arguments->vectors_path ||
            output_write(arguments->vectors_path, write_vectors, &job->outcome, &job->error)) &&
           (!has_left_vectors || output_write(arguments->left_vectors_path, write_left_vectors,
                                              &job->outcome, &job->error)) &&
           (!arguments->plot_path ||
            output_write(arguments->plot_path, write_plot, &job->outcome, &job->error));
}

static int run(Job *job) {
    const Arguments *arguments = &job->arguments;
    const bool speaks = launch_is_speaker();
    job->shows_progress = speaks && !arguments->quiet && isatty(STDERR_FILENO);
    job->outcome = (Outcome){.arguments = arguments,
                             .status = "counted",
                             .message = "",
                             .exact_count = -1,
                             .estimate = NAN,
                             .uncertainty = NAN};
    const bool ok =
        launch_agree((!speaks || check_outputs(job)) && read_matrices(job) &&
                         hertz_convert_request(&job->arguments, matrices_of(job), &job->error),
                     &job->error) &&
        (arguments->command == COMMAND_SOLVE
             ? solve(job)
             : !speaks || count(job, arguments->exact, "undecided"));
    show_stage(job, "");
    if (!speaks)
        return EXIT_DONE;
    if (ok)
        (arguments->json ? print_json : print_table)(stdout, &job->outcome);
    else if (arguments->json)
        print_json_error(stdout, job->error.message);
    fflush(stdout);
    for (int64_t k = 0; ok && outcome_note(&job->outcome, k); k++)
        fprintf(stderr, "rfeast: note: %s\n", outcome_note(&job->outcome, k));
    if (ok && *job->outcome.message)
        fprintf(stderr, "rfeast: %s\n", job->outcome.message);
    if (ok && write_files(job))
        return *job->outcome.message ? EXIT_DOUBTFUL : EXIT_DONE;
    fprintf(stderr, "rfeast: %s\n", job->error.message);
    return EXIT_FAILED;
}

int main(int argc, char **argv) {
    Job job = {0};
    int status = EXIT_DONE;
    launch_begin();
    if (!arguments_parse(&job.arguments, argc, argv, &job.error)) {
        status = EXIT_USAGE;
        if (launch_is_speaker())
            fprintf(stderr, "rfeast: %s\nTry 'rfeast --help'.\n", job.error.message);
    } else if (job.arguments.command == COMMAND_SOLVE || job.arguments.command == COMMAND_COUNT) {
        status = run(&job);
    } else if (job.arguments.command == COMMAND_SWEEP) {
        status = launch_is_speaker() ? run_sweep_command(&job.arguments) : EXIT_DONE;
    } else if (launch_is_speaker() && job.arguments.command == COMMAND_HELP) {
        fputs(HELP, stdout);
    } else if (launch_is_speaker()) {
        printf("rfeast %s\n", rfeast_version());
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("rfeast: cannot write to standard output\n", stderr);
        status = EXIT_FAILED;
    }
    rfeast_result_free(job.outcome.result);
    for (int k = 0; k < job.arguments.path_count; k++)
        rfeast_matrix_free(job.matrices[k]);
    arguments_free(&job.arguments);
    return launch_end(status);
}
