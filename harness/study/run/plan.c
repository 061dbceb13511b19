#include "study/run/plan.h"

#include "study/run/inputs.h"
#include "study/run/machine.h"
#include "study/run/record.h"
#include "study/text.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static Digest key_of(const Identity *identity, const Launch *launch, const char *processor) {
    char *command = words_join(&launch->command);
    char *environment = words_join(&launch->environment);
    char *all = format_text("%s\n%s\n%s\n%d %d\n%s", identity->key.hex, command, environment,
                            launch->limits.threads, launch->is_told_count, processor);
    const Digest key = digest_of_text(all);
    free(all);
    free(environment);
    free(command);
    return key;
}

/* False if this solver has no such repeat. */
static bool add_run(Plan *plan, Run run, const char *processor) {
    const Task *task = &plan->study.tasks[run.task];
    run.launch = study_launch(&plan->study, task, run.solver, plan->limits);
    if (run.launch.is_left_out || run.repeat > run.launch.limits.repeats) {
        launch_free(&run.launch);
        return false;
    }
    char *problem = file_name_for(task->pencil.name);
    char *solver = file_name_for(solver_name(&plan->study, run.solver));
    run.stem = format_text("runs/%s/%s.%d", problem, solver, run.repeat);
    run.key = key_of(&plan->identities[run.task], &run.launch, processor);
    plan->runs = must_reallocate(plan->runs, plan->count + 1, sizeof *plan->runs);
    plan->runs[plan->count++] = run;
    free(problem);
    free(solver);
    return true;
}

static char *absence_of(const Study *study, int solver) {
    Launch launch = study_launch(study, NULL, solver, (Limits){0});
    const char *name = launch.command.at[0];
    char *program = find_program(study, &launch);
    char *local = study_path(study, name);
    char *absence = NULL;
    if (!program && access(local, F_OK) == 0)
        die("%s: '%s' is there, but is no command. It must be executable and start with ./, or "
            "have its interpreter before it",
            study->solvers.at[solver].place, name);
    if (!program)
        absence = format_text("the command %s is not installed", name);
    free(local);
    free(program);
    launch_free(&launch);
    return absence;
}

Plan plan_make(Study study, Limits limits, const char *results) {
    Plan plan = {.study = study,
                 .limits = limits,
                 .identities = must_allocate(study.count, sizeof(Identity)),
                 .absences = must_allocate(study.solvers.count, sizeof(char *))};
    for (int solver = 0; solver < study.solvers.count; solver++)
        plan.absences[solver] = absence_of(&study, solver);
    char *processor = describe_processor();
    for (int task = 0; task < study.count; task++) {
        if (study.tasks[task].is_missing)
            continue;
        plan.identities[task] = task_identify(&study.tasks[task]);
        for (int repeat = 1, added = 1; added > 0; repeat++) {
            added = 0;
            for (int solver = 0; solver < study.solvers.count; solver++)
                added += add_run(&plan, (Run){.task = task, .solver = solver, .repeat = repeat},
                                 processor);
        }
    }
    free(processor);
    make_folder(results);
    plan.results = realpath(results, NULL);
    if (!plan.results)
        die("cannot open %s: %s", results, strerror(errno));
    return plan;
}

void plan_forget(const Plan *plan) {
    for (const Run *run = plan->runs; run < plan->runs + plan->count; run++) {
        char *path = format_text("%s/%s.json", plan->results, run->stem);
        if (remove(path) != 0 && errno != ENOENT)
            die("cannot remove %s: %s", path, strerror(errno));
        free(path);
    }
}

/* A file that changed during a run is that solver's log, unless another of its runs only read it.
 * Then somebody edited it, and it is unknown which text the run had. */
static bool was_edited_meanwhile(const Run *run, json_t *const *unchanged) {
    const char *key = NULL;
    json_t *digest = NULL;
    json_object_foreach (json_object_get(run->record, "inputs"), key, digest)
        if (json_is_null(digest) && json_object_get(unchanged[run->solver], key))
            return true;
    return false;
}

static bool still_stands(const Plan *plan, const Run *run) {
    return strcmp(text_in(run->record, "key"), run->key.hex) == 0 && !plan->absences[run->solver] &&
           record_fits(run->record, run->launch.limits) &&
           inputs_are_current(&plan->study, &run->launch, json_object_get(run->record, "inputs"));
}

void plan_resume(Plan *plan) {
    json_t **unchanged = must_allocate(plan->study.solvers.count, sizeof(json_t *));
    for (int solver = 0; solver < plan->study.solvers.count; solver++)
        unchanged[solver] = json_object();
    for (Run *run = plan->runs; run < plan->runs + plan->count; run++) {
        char *name = format_text("%s.json", run->stem);
        run->record = load_json(plan->results, name);
        free(name);
        const char *key = NULL;
        json_t *digest = NULL;
        json_object_foreach (json_object_get(run->record, "inputs"), key, digest)
            if (json_is_string(digest))
                json_object_set(unchanged[run->solver], key, digest);
    }
    for (Run *run = plan->runs; run < plan->runs + plan->count; run++)
        if (!still_stands(plan, run) || was_edited_meanwhile(run, unchanged)) {
            json_decref(run->record);
            run->record = NULL;
        }
    for (int solver = 0; solver < plan->study.solvers.count; solver++)
        json_decref(unchanged[solver]);
    free(unchanged);
}

void plan_free(Plan *plan) {
    for (int k = 0; k < plan->count; k++) {
        launch_free(&plan->runs[k].launch);
        free(plan->runs[k].stem);
        json_decref(plan->runs[k].record);
    }
    for (int solver = 0; solver < plan->study.solvers.count; solver++)
        free(plan->absences[solver]);
    free(plan->absences);
    free(plan->runs);
    free(plan->identities);
    free(plan->results);
    study_free(&plan->study);
}
