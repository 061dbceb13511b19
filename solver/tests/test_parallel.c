/* parallel_for: each task runs once, and no two run at once under one thread's number. */
#include "support.h"

#include "support/parallel.h"

#include <stdatomic.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MOST_TASKS = 40, MOST_THREADS = 5 };

typedef struct {
    int threads, failing;
    bool nests;
    int runs[MOST_TASKS];
    atomic_int busy[MOST_THREADS];
    atomic_int faults;
} Tally;

static bool runs_each_once(int count, int threads, bool nests);

/* NOLINTNEXTLINE(misc-no-recursion): a task nests once. */
static bool count_task(void *context, int index, int thread, rfeast_error *error) {
    Tally *tally = context;
    tally->faults += thread >= tally->threads || tally->busy[thread]++ != 0;
    tally->runs[index]++;
    tally->faults += tally->nests && !runs_each_once(3, 2, false);
    tally->busy[thread]--;
    return index != tally->failing || FAIL(error, RFEAST_ERROR_NUMERICAL, "task %d", index);
}

/* NOLINTNEXTLINE(misc-no-recursion): as above. */
static bool runs_each_once(int count, int threads, bool nests) {
    Tally tally = {.threads = threads, .failing = -1, .nests = nests};
    rfeast_error error;
    bool ok = parallel_for(count, threads, count_task, &tally, &error) && tally.faults == 0;
    for (int k = 0; k < MOST_TASKS; k++)
        ok &= tally.runs[k] == (k < count);
    return ok;
}

static void each_task_runs_once(void **state) {
    const ParallelCall call = parallel_begin_call(MOST_THREADS);
    for (int k = 0; k < 20000; k++)
        assert_true(runs_each_once(k % MOST_TASKS, 1 + k / 7 % MOST_THREADS, k % 11 == 0));
    parallel_end_call(call);
    assert_true(runs_each_once(MOST_TASKS, 3, true));
    (void)state;
}

static void a_failure_is_reported(void **state) {
    Tally tally = {.threads = 3, .failing = 17};
    rfeast_error error;
    assert_false(parallel_for(MOST_TASKS, 3, count_task, &tally, &error));
    assert_string_equal(error.message, "task 17");
    (void)state;
}

/* It fails unless another thread takes the other task. */
static bool meet_task(void *context, int index, int thread, rfeast_error *error) {
    (void)index, (void)thread, (void)error;
    atomic_int *arrived = context;
    const double deadline = clock_seconds() + 60;
    ++*arrived;
    while (*arrived < 2 && clock_seconds() < deadline)
        nanosleep(&(struct timespec){0, 100000}, NULL);
    return *arrived == 2;
}

static bool two_threads_meet(void) {
    atomic_int arrived = 0;
    rfeast_error error;
    return parallel_for(2, 2, meet_task, &arrived, &error);
}

static void helpers_wake_and_a_child_gets_its_own(void **state) {
    const ParallelCall call = parallel_begin_call(2);
    int status = 1;
    assert_true(two_threads_meet());
    nanosleep(&(struct timespec){0, 100000000}, NULL);
    assert_true(two_threads_meet());
    const pid_t child = fork();
    const bool ok = two_threads_meet();
    parallel_end_call(call);
    if (child == 0)
        _exit(!ok);
    assert_true(ok && waitpid(child, &status, 0) == child && status == 0);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_task_runs_once),
                                       cmocka_unit_test(a_failure_is_reported),
                                       cmocka_unit_test(helpers_wake_and_a_child_gets_its_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
