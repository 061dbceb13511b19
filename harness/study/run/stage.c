#include "study/run/stage.h"

#include "study/judge/judge.h"
#include "study/run/record.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static const char TRUTH_FILE[] = "truth.json";

Identity task_identify(Task *task) {
    Problem *pencil = &task->pencil;
    die_at(task->line->place);
    problem_load(pencil);
    Identity identity = {.n = pencil->n, .nonzeros = problem_rows(pencil, 0)->start[pencil->n]};
    for (int k = 0; k < problem_files(pencil); k++) {
        char *path = source_path(problem_source(pencil, k));
        const Digest own = path ? digest_of_file(path) : digest_of_rows(problem_rows(pencil, k));
        char *both = format_text("%s%s", identity.matrices[1].hex, own.hex);
        identity.matrices[k > 0] = k > 1 ? digest_of_text(both) : own;
        free(both);
        free(path);
    }
    if (task->request.count > pencil->n && pencil->terms.count == 0)
        die("it asks for %lld eigenvalues, and the order is %lld", (long long)task->request.count,
            (long long)pencil->n);
    if (task->truth_path) {
        const TrueValues values = truth_read_file(task->truth_path);
        if (values.count < task->request.count)
            die("it asks for %lld eigenvalues, and %s has %lld", (long long)task->request.count,
                task->truth_path, (long long)values.count);
        identity.truth = digest_of_file(task->truth_path);
        free(values.at);
    }
    char *flags = words_join(&task->flags);
    char *all = format_text("%d %s %s %d %s %a %lld %s", JUDGE_VERSION, identity.matrices[0].hex,
                            identity.matrices[1].hex, pencil->is_triangle, identity.truth.hex,
                            task->tolerance, (long long)task->stated_count, flags);
    identity.key = digest_of_text(all);
    free(all);
    free(flags);
    problem_unload(pencil);
    die_at(NULL);
    return identity;
}

static void save_truth(const Truth *truth, const char *key, const char *folder) {
    json_t *values = json_array();
    for (int64_t k = 0; k < truth->values.count; k++) {
        const TrueValue *v = &truth->values.at[k];
        json_array_append_new(values,
                              json_pack("{sfsfsfsb}", "re", creal(v->value), "im", cimag(v->value),
                                        "uncertainty", v->uncertainty, "required", v->is_required));
    }
    json_t *root =
        json_pack("{sssssIsfso}", "key", key, "source", SOURCE_NAMES[truth->source], "wanted",
                  (json_int_t)truth->wanted, "unit", truth->unit, "values", values);
    save_json(folder, TRUTH_FILE, root);
    json_decref(root);
}

/* Only LAPACK's truth and the count are dear enough to keep. */
static bool load_truth(Truth *truth, const char *key, const char *folder) {
    json_t *root = load_json(folder, TRUTH_FILE);
    const json_t *values = json_object_get(root, "values");
    const char *source = text_in(root, "source");
    const int64_t count = (int64_t)json_array_size(values);
    *truth = (Truth){.source = strcmp(source, SOURCE_NAMES[BY_LAPACK]) == 0 ? BY_LAPACK : BY_COUNT,
                     .values = {must_allocate(count, sizeof(TrueValue)), count},
                     .wanted = json_integer_value(json_object_get(root, "wanted")),
                     .unit = json_number_value(json_object_get(root, "unit"))};
    bool is_usable =
        strcmp(text_in(root, "key"), key) == 0 && strcmp(source, SOURCE_NAMES[truth->source]) == 0;
    for (int64_t k = 0; k < count && is_usable; k++) {
        rfeast_complex z = {0};
        double uncertainty = 0;
        int is_required = 0;
        is_usable = json_unpack(json_array_get(values, (size_t)k), "{sFsFsFsb}", "re", &z.re, "im",
                                &z.im, "uncertainty", &uncertainty, "required", &is_required) == 0;
        truth->values.at[k] = (TrueValue){complex_of(z), uncertainty, is_required};
    }
    json_decref(root);
    if (!is_usable)
        free(truth->values.at);
    return is_usable;
}

/* The one form that every reader takes: by coordinates, with both triangles. It is read-only, so
 * that no solver changes the next one's problem by mistake. */
static char *write_matrix(const Rows *rows, bool is_complex, const char *folder, const char *name) {
    Output output = output_open(folder, name);
    fprintf(output.stream, "%%%%MatrixMarket matrix coordinate %s general\n%lld %lld %lld\n",
            is_complex ? "complex" : "real", (long long)rows->n, (long long)rows->n,
            (long long)rows->start[rows->n]);
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            fprintf(output.stream, "%lld %lld %.17g", (long long)i + 1,
                    (long long)rows->column[p] + 1, rows->value[p].re);
            if (is_complex)
                fprintf(output.stream, " %.17g", rows->value[p].im);
            fputc('\n', output.stream);
        }
    if (fchmod(fileno(output.stream), 0444) != 0)
        die("cannot protect %s: %s", output.path, strerror(errno));
    output_commit(&output);
    return format_text("%s/%s", folder, name);
}

Stage stage_open(Task *task, const Identity *identity, const char *folder, const char *scratch) {
    const Problem *pencil = &task->pencil;
    die_at(task->line->place);
    problem_load(&task->pencil);
    Stage stage = {
        .task = task,
        .sizes = sizes_of(pencil, request_point(&task->request), request_scale(&task->request))};
    if (!load_truth(&stage.truth, identity->key.hex, folder)) {
        stage.truth = truth_of(task, &stage.sizes);
        save_truth(&stage.truth, identity->key.hex, folder);
    }
    die_at(NULL);
    for (int k = 0; k < problem_files(pencil); k++) {
        char *name =
            pencil->terms.count ? format_text("A%d.mtx", k) : format_text("%c.mtx", 'A' + k);
        words_take(&stage.paths,
                   write_matrix(problem_rows(pencil, k), pencil->is_complex, scratch, name));
        free(name);
    }
    return stage;
}

void stage_close(Stage *stage) {
    problem_unload(&stage->task->pencil);
    sizes_free(&stage->sizes);
    free(stage->truth.values.at);
    words_free(&stage->paths);
    *stage = (Stage){0};
}
