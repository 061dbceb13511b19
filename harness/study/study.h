/* A study, as its folder's three manifests give it. docs/studies.md has their syntax. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "cli/arguments.h"
#include "problems/problem.h"
#include "support/words.h"

/* One line of problems.txt. */
typedef struct {
    const Line *line;
    Problem pencil; /* its name and sources; its disk only sets the scale of dense LAPACK */
    Request request;
    Words flags; /* the request, as the solvers get it */
    double tolerance;
    int64_t stated_count; /* the line's --count, or -1 */
    char *truth_path;     /* may be NULL */
    char *field;          /* of science; may be empty */
    bool is_missing;      /* a matrix of a collection that is not on this machine */
} Task;

/* What a run may use. */
typedef struct {
    double seconds;
    int64_t memory; /* in bytes; 0 sets no limit */
    int threads, repeats;
} Limits;

/* How one solver is run on one problem. */
typedef struct {
    Words command;
    Words environment; /* as NAME=value */
    Limits limits;
    bool is_told_count;
    bool is_left_out;
} Launch;

typedef struct {
    char *folder; /* an absolute path */
    Lines problem_lines, solvers, settings;
    Task *tasks;
    int count;
} Study;

enum { MANIFEST_COUNT = 3 };
extern const char *const MANIFEST_NAMES[MANIFEST_COUNT];

/* A mistake in any line ends the process. It keeps the problems that match one of the shell
 * patterns, or all if there is none. It reads no matrix. */
Study study_read(const char *folder, const Words *patterns);
void study_free(Study *study);

static inline const char *solver_name(const Study *study, int solver) {
    return study->solvers.at[solver].words.at[0];
}

/* The solver's line and the settings that match, on top of the command line's limits. With a NULL
 * task no setting matches. */
Launch study_launch(const Study *study, const Task *task, int solver, Limits limits);
void launch_free(Launch *launch);

/* A path that a manifest gives, from the study's folder; free it. */
char *study_path(const Study *study, const char *path);

/* For study_read. */
Task task_read(const Study *study, const Line *line);
void task_free(Task *task);

/* These end the process unless the text is such a number. */
double parse_seconds(const char *text, const char *what);
int parse_whole(const char *text, const char *what);

#endif
