/* Hard pencils from files, each with its eigenvalues. $HARD_CASES names their folder, whose
 * cases.tsv has the columns case, files, flags, outcome, count and tolerance, and whose CASE.txt
 * has the eigenvalues.
 *
 *     test-cases SEEDS [THREADS [ENGINE]]
 *
 * A row of outcome `right` must converge to those eigenvalues. One of `right-or-3` may decline
 * instead, and so may the Krylov engine when it is forced. One of `right-or-1` may be refused. A
 * `quick` row must be right too. Its speed is a matter for `make bench`, and a forced engine leaves
 * it out. */
#include "arguments.h"
#include "inspect.h"

#include <float.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { SKIPPED = 77, MOST_WORDS = 16, LINE_SIZE = 1024 };
enum { NAME, FILES, FLAGS, OUTCOME, COUNT, TOLERANCE, COLUMNS };

static _Noreturn void give_up(const char *what) {
    fprintf(stderr, "error: %s\n", what);
    exit(EXIT_FAILURE);
}

static void read_entries(const char *path, Model *model, EntryList *entries) {
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    if (rfeast_matrix_read(path, &matrix, &error) != RFEAST_OK)
        give_up(error.message);
    model->n = matrix->n;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            put(entries, i, matrix->column[p], sparse_value(matrix, p));
    rfeast_matrix_free(matrix);
}

/* The list has size n, and ends in infinite eigenvalues. */
static double complex *read_truth(const char *name, int n) {
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "%s.txt", name);
    FILE *file = fopen(line, "r");
    double complex *truth = calloc((size_t)n, sizeof *truth);
    if (!file || !truth)
        give_up("cannot read a list of eigenvalues");
    int count = 0;
    for (; count < n && fgets(line, sizeof line, file); count++) {
        char *rest = NULL;
        const double re = strtod(line, &rest);
        truth[count] = complex_of(re, strtod(rest, NULL));
    }
    while (count < n)
        truth[count++] = INFINITY;
    fclose(file);
    return truth;
}

static Arguments parse_row(char **fields) {
    char *words[MOST_WORDS] = {"rfeast", "solve"};
    int count = 2;
    for (int column = FILES; column <= FLAGS; column++)
        while (fields[column] && count < MOST_WORDS)
            words[count++] = strsep(&fields[column], " ");
    Arguments arguments;
    rfeast_error error;
    if (!arguments_parse(&arguments, count, words, &error))
        give_up(error.message);
    return arguments;
}

/* Returns the number of runs that fail. */
static int run_row(char **fields, int seeds, int threads, rfeast_engine engine) {
    Arguments arguments = parse_row(fields);
    arguments.options.engine = engine;
    Model model = {0};
    read_entries(arguments.paths[0], &model, &model.a);
    if (arguments.paths[1])
        read_entries(arguments.paths[1], &model, &model.b);
    double complex *truth = read_truth(fields[NAME], model.n);
    /* By number, the list is the whole answer. */
    const Goal plane = goal_of_region(region_ellipse(0, DBL_MAX, DBL_MAX));
    int declined = 0;
    int wrong = 0;
    for (int run = 0; run < seeds * threads; run++) {
        arguments.options.seed = 1 + (uint64_t)(run / threads);
        arguments.options.threads = 1 + run % threads;
        rfeast_result *result = NULL;
        const rfeast_code code =
            model_try(&model, arguments.region, &arguments.options, &result, NULL);
        if (code != RFEAST_OK)
            wrong += code != RFEAST_ERROR_ARGUMENT || strcmp(fields[OUTCOME], "right-or-1") != 0;
        else if (rfeast_result_status(result) != RFEAST_CONVERGED)
            declined++;
        else
            wrong +=
                rfeast_result_count(result) != strtol(fields[COUNT], NULL, 10) ||
                find_fault(&model, arguments.request.count > 0 ? &plane : arguments.region, result,
                           truth, strtod(fields[TOLERANCE], NULL), arguments.options.tolerance) ||
                largest_backward_error(&model, result) > MOST_BACKWARD_ERROR;
        rfeast_result_free(result);
    }
    printf("| %s | %s | %d | %d | %d |\n", fields[NAME], fields[OUTCOME],
           seeds * threads - declined - wrong, declined, wrong);
    fflush(stdout);
    free(truth);
    model_free(&model);
    arguments_free(&arguments);
    return wrong + (strcmp(fields[OUTCOME], "right-or-3") != 0 && engine != RFEAST_ENGINE_KRYLOV
                        ? declined
                        : 0);
}

int main(int argc, char **argv) {
    const char *named = getenv("HARD_CASES");
    const char *folder = named ? named : "../shared/cases";
    const int seeds = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    const int threads = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 1;
    const rfeast_engine engine = engine_named(argc > 3 ? argv[3] : "auto");
    FILE *list = chdir(folder) == 0 ? fopen("cases.tsv", "r") : NULL;
    if (!list) {
        printf("%s holds no cases.tsv; set HARD_CASES to a folder that does\n", folder);
        return SKIPPED;
    }
    puts("| Case | Outcome | Right | Declined | Wrong |\n|---|---|--:|--:|--:|");
    int rows = 0;
    int failures = 0;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, list);) {
        char *fields[COLUMNS] = {NULL};
        char *rest = line;
        for (int column = 0; column < COLUMNS; column++)
            fields[column] = strsep(&rest, "\t\n");
        if (fields[TOLERANCE] &&
            (strncmp(fields[OUTCOME], "right", strlen("right")) == 0 ||
             (strcmp(fields[OUTCOME], "quick") == 0 && engine == RFEAST_ENGINE_AUTO))) {
            failures += run_row(fields, seeds, threads, engine);
            rows++;
        }
    }
    fclose(list);
    return rows == 0 || failures > 0;
}
