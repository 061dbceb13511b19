#include "sweep.h"

#include "outcome.h"
#include "output_file.h"
#include "step_list.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Arguments *arguments;
    StepList list;
    Swept swept;
    rfeast_sweep *sweep;
    /* A file that the step before had in the same place is not read again. */
    rfeast_matrix *matrices[RFEAST_MAX_TERMS];
    const char *sources[RFEAST_MAX_TERMS];
    /* Under --hertz it is converted anew for each step, whose matrices may be damped. */
    Request asked;
    bool shows_progress;
    int failures, errors, uncertain; /* steps */
} Sweeping;

static void clear_progress(const Sweeping *own) {
    if (own->shows_progress)
        fputs("\r\033[K", stderr);
}

static void warn(const char *message, void *context) {
    clear_progress(context);
    fprintf(stderr, "rfeast: warning: %s\n", message);
}

static void explain(const char *line, void *context) {
    clear_progress(context);
    fprintf(stderr, "rfeast: plan: %s\n", line);
}

static bool spares_inputs(const Sweeping *own, const char *path, rfeast_error *error) {
    bool ok = output_spares(path, own->arguments->paths[0], error);
    for (int k = 0; k < own->list.count; k++)
        for (int j = 0; j < own->list.steps[k].count; j++)
            ok = ok && output_spares(path, own->list.steps[k].paths[j], error);
    return ok;
}

static bool check_outputs(const Sweeping *own, rfeast_error *error) {
    const char *const files[] = {own->arguments->csv_path, own->arguments->plot_path};
    for (int k = 0; k < 2; k++)
        if (!spares_inputs(own, files[k], error) || !output_spares(files[k], files[1 - k], error) ||
            !output_check(files[k], error))
            return false;
    return true;
}

static bool read_matrices(Sweeping *own, const ListedStep *step, rfeast_error *error) {
    const rfeast_read_options options = arguments_read_options(own->arguments, warn, own);
    for (int k = 0; k < RFEAST_MAX_TERMS; k++) {
        const char *path = k < step->count ? step->paths[k] : NULL;
        if (path && own->sources[k] && strcmp(path, own->sources[k]) == 0)
            continue;
        rfeast_matrix_free(own->matrices[k]);
        own->matrices[k] = NULL;
        own->sources[k] = NULL;
        if (path && rfeast_matrix_read_with(path, &options, &own->matrices[k], error) != RFEAST_OK)
            return false;
        own->sources[k] = path;
    }
    return true;
}

static bool solve(Sweeping *own, const ListedStep *step, rfeast_result **result,
                  rfeast_error *error) {
    Arguments *arguments = own->arguments;
    const rfeast_matrix *const *matrices = (const rfeast_matrix *const *)own->matrices;
    if (!read_matrices(own, step, error))
        return false;
    arguments->request = own->asked;
    return hertz_convert_request(arguments, matrices, error) &&
           (arguments->has_terms
                ? rfeast_sweep_solve_nonlinear(own->sweep, step->parameter, step->count, matrices,
                                               arguments->functions, arguments->region,
                                               &arguments->options, result, error)
                : rfeast_sweep_solve(own->sweep, step->parameter, matrices[0], matrices[1],
                                     arguments->region, &arguments->options, result, error)) ==
               RFEAST_OK;
}

static bool record(Sweeping *own, const rfeast_result *result, SweptStep *step) {
    const int64_t count = rfeast_result_count(result);
    bool is_uncertain = false;
    step->sightings = calloc((size_t)count + 1, sizeof *step->sightings);
    if (!step->sightings)
        return false;
    for (step->count = 0; step->count < count; step->count++) {
        const rfeast_match *match = rfeast_sweep_match(own->sweep, step->count);
        step->sightings[step->count] =
            (Sighting){rfeast_result_pair(result, step->count)->value, *match};
        is_uncertain |= match->is_uncertain != 0;
    }
    own->uncertain += is_uncertain;
    own->swept.is_complex |= has_complex_values(result);
    return true;
}

static void take_step(Sweeping *own, int index) {
    const ListedStep *listed = &own->list.steps[index];
    SweptStep *step = &own->swept.steps[index];
    rfeast_result *result = NULL;
    rfeast_error error = {RFEAST_ERROR_MEMORY, "out of memory"};
    const char *fault = error.message;
    *step = (SweptStep){listed->parameter, "error", 0, NULL};
    if (own->shows_progress)
        fprintf(stderr, "\r\033[Kstep %d of %d", index + 1, own->list.count);
    if (!solve(own, listed, &result, &error)) {
        own->errors++;
    } else if (rfeast_result_status(result) != RFEAST_CONVERGED) {
        step->status = status_name(rfeast_result_status(result));
        fault = rfeast_result_message(result);
    } else if (record(own, result, step)) {
        step->status = status_name(RFEAST_CONVERGED);
        fault = NULL;
    } else {
        fault = "out of memory";
    }
    if (fault) {
        clear_progress(own);
        fprintf(stderr, "rfeast: step %d, at %.10g, failed: %s\n", index + 1, step->parameter,
                fault);
        own->failures++;
    }
    /* By number, a tie would give a note in every step. */
    for (int k = 0; result && own->asked.count == 0 && rfeast_result_note(result, k); k++) {
        clear_progress(own);
        fprintf(stderr, "rfeast: note: step %d: %s\n", index + 1, rfeast_result_note(result, k));
    }
    rfeast_result_free(result);
}

/* Where a mode is first seen. */
typedef struct {
    int64_t mode;
    int step;
    double frequency;
} Entrance;

static int compare_entrances(const void *left, const void *right) {
    const Entrance *a = left;
    const Entrance *b = right;
    if (a->step != b->step)
        return a->step - b->step;
    const int order = (a->frequency > b->frequency) - (a->frequency < b->frequency);
    return order ? order : (a->mode > b->mode) - (a->mode < b->mode);
}

/* The library numbers the modes that enter together by their real parts, and a damped structure's
 * would then go down in frequency. */
static bool number_by_frequency(const Swept *swept) {
    Entrance *entrances = calloc((size_t)swept->modes + 1, sizeof *entrances);
    int64_t *numbers = calloc((size_t)swept->modes + 1, sizeof *numbers);
    const bool ok = entrances && numbers;
    for (int k = swept->count - 1; k >= 0 && ok; k--)
        for (int64_t j = 0; j < swept->steps[k].count; j++) {
            const Sighting *seen = &swept->steps[k].sightings[j];
            entrances[seen->match.mode] = (Entrance){
                seen->match.mode, k, hertz_of(swept->arguments->meaning, seen->value).natural};
        }
    if (ok)
        qsort(entrances, (size_t)swept->modes, sizeof *entrances, compare_entrances);
    for (int64_t k = 0; k < swept->modes && ok; k++)
        numbers[entrances[k].mode] = k;
    for (const SweptStep *step = swept->steps; step < swept->steps + swept->count && ok; step++)
        for (int64_t j = 0; j < step->count; j++)
            step->sightings[j].match.mode = numbers[step->sightings[j].match.mode];
    free(entrances);
    free(numbers);
    return ok;
}

static bool take_steps(Sweeping *own, rfeast_error *error) {
    Swept *swept = &own->swept;
    *swept = (Swept){own->arguments, .steps = calloc((size_t)own->list.count, sizeof(SweptStep))};
    for (; swept->steps && swept->count < own->list.count; swept->count++)
        take_step(own, swept->count);
    swept->modes = rfeast_sweep_modes(own->sweep);
    const bool has_memory = swept->steps && (!own->arguments->hertz || number_by_frequency(swept));
    snprintf(error->message, sizeof error->message, "%s",
             has_memory ? "no step could be solved" : "out of memory");
    return has_memory && own->errors < swept->count;
}

static bool report(const Sweeping *own, rfeast_error *error) {
    const Arguments *arguments = own->arguments;
    const Swept *swept = &own->swept;
    clear_progress(own);
    if (arguments->path_count == 2 && !arguments->mass_path)
        fputs("rfeast: note: the two files are two steps; a mass matrix needs --mass\n", stderr);
    if (own->uncertain > 0)
        fprintf(
            stderr,
            "rfeast: warning: a match is uncertain at %d of the %d steps; the column 'uncertain' "
            "names the modes, and shorter steps may decide them\n",
            own->uncertain, swept->count);
    if (arguments->meaning != MEANS_NOTHING && !arguments->quiet)
        fprintf(stderr, "rfeast: note: %s\n", hertz_convention(arguments->meaning));
    return (arguments->csv_path ? output_write(arguments->csv_path, write_sweep_table, swept, error)
                                : write_sweep_table(stdout, swept)) &&
           (!arguments->plot_path ||
            output_write(arguments->plot_path, write_sweep_plot, swept, error));
}

int run_sweep_command(Arguments *arguments) {
    Sweeping own = {arguments, .asked = arguments->request,
                    .shows_progress = !arguments->quiet && isatty(STDERR_FILENO)};
    rfeast_error error;
    arguments->options.explain = arguments->explain ? explain : NULL;
    arguments->options.monitor_context = &own;
    bool ok = step_list_read(&own.list, arguments, &error) && check_outputs(&own, &error) &&
              rfeast_sweep_create(&own.sweep, &error) == RFEAST_OK;
    ok = ok && take_steps(&own, &error) && report(&own, &error);
    if (!ok)
        fprintf(stderr, "rfeast: %s\n", error.message);
    for (int k = 0; k < own.swept.count; k++)
        free(own.swept.steps[k].sightings);
    for (int k = 0; k < RFEAST_MAX_TERMS; k++)
        rfeast_matrix_free(own.matrices[k]);
    free(own.swept.steps);
    step_list_free(&own.list);
    rfeast_sweep_free(own.sweep);
    arguments->options.monitor_context = NULL;
    return !ok ? EXIT_FAILED : own.failures > 0 ? EXIT_DOUBTFUL : EXIT_DONE;
}
