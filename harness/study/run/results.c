/* The files that let a result folder stand alone. docs/studies.md lists their columns. */
#include "study/files.h"
#include "study/run/machine.h"
#include "study/run/plan.h"
#include "study/run/record.h"

#include <string.h>
#include <unistd.h>

static void write_runs(const Plan *plan) {
    json_t *runs = json_array();
    json_t *steps = json_array();
    for (const Run *run = plan->runs; run < plan->runs + plan->count; run++) {
        if (!run->record)
            continue;
        json_array_append(runs, run->record);
        const json_t *history = json_object_get(run->record, "history");
        for (size_t k = 0; k < json_array_size(history) && run->repeat == 1; k++) {
            const json_t *step = json_array_get(history, k);
            json_array_append_new(
                steps, json_pack("{sssssOsO}", "problem", text_in(run->record, "problem"), "solver",
                                 text_in(run->record, "solver"), "iteration",
                                 json_array_get(step, 0), "residual", json_array_get(step, 1)));
        }
    }
    write_rows(plan->results, "runs.csv",
               "problem,solver,verdict,seconds,solve_seconds,peak_mb,found,wanted,backward_error,"
               "repeat,threads,n,truth,limit,reason,output",
               runs);
    write_rows(plan->results, "histories.csv", "problem,solver,iteration,residual", steps);
    json_decref(runs);
    json_decref(steps);
}

static void set_words(json_t *object, const char *key, const Words *words, int first) {
    char *text = words_join(&(Words){words->count - first, words->at + first});
    set_text(object, key, text);
    free(text);
}

static void write_problems(const Plan *plan) {
    json_t *rows = json_array();
    for (int k = 0; k < plan->study.count; k++) {
        const Task *task = &plan->study.tasks[k];
        const Identity *identity = &plan->identities[k];
        char *others = words_join(
            &(Words){.count = problem_terms(&task->pencil) - 1, .at = task->line->words.at + 2});
        json_t *row = json_pack("{sssssssssssssssssf}", "problem", task->pencil.name, "field",
                                task->field, "a", task->line->words.at[1], "b", others, "a_sha256",
                                identity->matrices[0].hex, "b_sha256", identity->matrices[1].hex,
                                "truth_sha256", identity->truth.hex, "skipped",
                                task->is_missing ? "its matrices are not on this machine" : "",
                                "tolerance", task->tolerance);
        free(others);
        set_words(row, "request", &task->flags, 0);
        if (!task->is_missing) {
            set_number(row, "n", (double)identity->n);
            set_number(row, "nonzeros", (double)identity->nonzeros);
        }
        json_array_append_new(rows, row);
    }
    write_rows(
        plan->results, "problems.csv",
        "problem,field,n,nonzeros,request,tolerance,a,b,a_sha256,b_sha256,truth_sha256,skipped",
        rows);
    json_decref(rows);
}

static void write_solvers(const Plan *plan) {
    json_t *rows = json_array();
    for (int k = 0; k < plan->study.solvers.count; k++) {
        json_t *row = json_pack("{ssss}", "solver", solver_name(&plan->study, k), "skipped",
                                plan->absences[k] ? plan->absences[k] : "");
        set_words(row, "command", &plan->study.solvers.at[k].words, 1);
        for (const Run *run = plan->runs; run < plan->runs + plan->count; run++)
            if (run->solver == k && *text_in(run->record, "version"))
                set_text(row, "version", text_in(run->record, "version"));
        json_array_append_new(rows, row);
    }
    write_rows(plan->results, "solvers.csv", "solver,command,version,skipped", rows);
    json_decref(rows);
}

/* In the form that `sha256sum --check` takes in the study's folder. */
static void write_checksums(const Plan *plan) {
    json_t *files = json_object();
    for (int k = 0; k < plan->study.count; k++) {
        const Task *task = &plan->study.tasks[k];
        for (int j = 0; j < problem_terms(&task->pencil) && !task->is_missing; j++) {
            const char *source = problem_source(&task->pencil, j);
            if (source[0] == '/')
                set_text(files, task->line->words.at[1 + j],
                         (task->pencil.terms.count ? digest_of_file(source)
                                                   : plan->identities[k].matrices[j])
                             .hex);
        }
    }
    const char *path = NULL;
    json_t *digest = NULL;
    for (const Run *run = plan->runs; run < plan->runs + plan->count; run++)
        json_object_foreach (json_object_get(run->record, "inputs"), path, digest)
            if (json_is_string(digest))
                json_object_set(files, path, digest);
    Output output = output_open(plan->results, "checksums.txt");
    json_object_foreach (files, path, digest)
        fprintf(output.stream, "%s  %s\n", json_string_value(digest), path);
    output_commit(&output);
    json_decref(files);
}

void plan_write_results(const Plan *plan) {
    write_runs(plan);
    write_problems(plan);
    write_solvers(plan);
    write_checksums(plan);
    write_environment(plan->results, plan->limits);
}

void plan_write_manifests(const Plan *plan) {
    char *folder = make_subfolder(plan->results, "study");
    for (int k = 0; k < MANIFEST_COUNT && strcmp(folder, plan->study.folder) != 0; k++) {
        char *path = study_path(&plan->study, MANIFEST_NAMES[k]);
        char *text = access(path, F_OK) == 0 ? read_text(path) : NULL;
        write_file(folder, MANIFEST_NAMES[k], text ? text : "");
        free(text);
        free(path);
    }
    free(folder);
}
