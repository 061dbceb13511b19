/* The loop over a plan's runs. Each is stored as it ends, so an interrupt loses only one. */
#include "study/files.h"
#include "study/run/attempt.h"
#include "study/run/plan.h"
#include "study/run/record.h"

#include <string.h>

static void open_stage(const Plan *plan, const Run *run, const char *scratch, Stage *stage) {
    Task *task = &plan->study.tasks[run->task];
    if (stage->task == task)
        return;
    if (stage->task)
        stage_close(stage);
    char *folder = format_text("%s/%s", plan->results, run->stem);
    *strrchr(folder, '/') = '\0';
    make_folder(folder);
    printf("%s: n = %lld, ", task->pencil.name, (long long)plan->identities[run->task].n);
    fflush(stdout);
    *stage = stage_open(task, &plan->identities[run->task], folder, scratch);
    if (stage->truth.source == BY_NOTHING)
        puts("and no truth is known");
    else
        printf("%lld wanted, truth by %s\n", (long long)stage->truth.wanted,
               SOURCE_NAMES[stage->truth.source]);
    free(folder);
}

static void store(const Plan *plan, Run *run, json_t *record) {
    const char *solver = solver_name(&plan->study, run->solver);
    const char *reason = text_in(record, "reason");
    char *name = format_text("%s.json", run->stem);
    set_text(record, "key", run->key.hex);
    set_text(record, "problem", plan->study.tasks[run->task].pencil.name);
    set_text(record, "solver", solver);
    set_number(record, "repeat", run->repeat);
    save_json(plan->results, name, record);
    run->record = record;
    free(name);
    printf("  [%d/%d] %s: %s, %.3g s%s%s\n", (int)(run - plan->runs) + 1, plan->count, solver,
           text_in(record, "verdict"), number_in(record, "seconds"), *reason ? "; " : "", reason);
}

int plan_carry_out(Plan *plan) {
    /* Rewriting the lists takes a time that grows with the study, so it is done only this often. */
    const double writing_seconds = 2;
    char *scratch = format_text("%s/.scratch", plan->results);
    remove_folder(scratch);
    make_folder(scratch);
    Stage stage = {0};
    int interrupt = 0;
    double written = 0;
    for (Run *run = plan->runs; run < plan->runs + plan->count && !interrupt; run++) {
        if (run->record || plan->absences[run->solver])
            continue;
        if (wall_seconds() > written + writing_seconds) {
            plan_write_results(plan);
            written = wall_seconds();
        }
        open_stage(plan, run, scratch, &stage);
        fflush(stdout);
        const Result result = attempt_run(
            &(Attempt){&plan->study, &stage, &run->launch, plan->results, scratch, run->stem});
        interrupt = result.interrupt;
        plan->absences[run->solver] = result.absence;
        if (result.record)
            store(plan, run, result.record);
    }
    if (stage.task)
        stage_close(&stage);
    remove_folder(scratch);
    free(scratch);
    plan_write_results(plan);
    return interrupt;
}
