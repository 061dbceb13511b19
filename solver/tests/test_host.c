/* The library as a guest: the host's signal handlers, its rand() and its forks. */
#include "support.h"

#include "frontal/graph.h"
#include "support/turns.h"

#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIDE = 200, NODES = SIDE * SIDE, PAUSE_MICROSECONDS = 1000, HANG_SECONDS = 60 };

static int start[NODES + 1], neighbour[4 * NODES], order[NODES];
static const Graph grid = {.nodes = NODES, .start = start, .neighbour = neighbour};
static atomic_bool is_finished;
static volatile sig_atomic_t signals_handled;

static int create_grid(void **state) {
    int count = 0;
    for (int k = 0; k < NODES; k++) {
        const int others[] = {k - SIDE, k % SIDE ? k - 1 : -1, (k + 1) % SIDE ? k + 1 : -1,
                              k + SIDE};
        for (int j = 0; j < 4; j++)
            if (others[j] >= 0 && others[j] < NODES)
                neighbour[count++] = others[j];
        start[k + 1] = count;
    }
    (void)state;
    return 0;
}

static rfeast_code dissect(void) {
    rfeast_error error = {0};
    bool is_done = false;
    return graph_dissect(&grid, order, &is_done, &error) ? RFEAST_OK : error.code;
}

static void *dissect_in_background(void *code) {
    *(rfeast_code *)code = dissect();
    is_finished = true;
    return NULL;
}

static void count_signal(int number) {
    (void)number;
    signals_handled++;
}

static void signals_and_rand_stay_the_hosts(void **state) {
    const struct sigaction own = {.sa_handler = count_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &own, NULL);
    srand(7);
    pthread_t thread;
    rfeast_code code = RFEAST_ERROR_ARGUMENT;
    is_finished = false;
    assert_int_equal(pthread_create(&thread, NULL, dissect_in_background, &code), 0);
    int rounds = 0;
    int64_t sum = 0;
    for (; !is_finished; rounds++) {
        raise(SIGTERM);
        sum += rand();
        usleep(PAUSE_MICROSECONDS);
    }
    pthread_join(thread, NULL);
    sum += rand();
    srand(7);
    for (int k = 0; k <= rounds; k++)
        sum -= rand();
    struct sigaction after;
    sigaction(SIGTERM, NULL, &after);
    signal(SIGTERM, SIG_DFL);
    assert_int_equal(code, RFEAST_OK);
    assert_int_equal(sum, 0);
    assert_int_equal(signals_handled, rounds);
    assert_true(after.sa_handler == count_signal);
    assert_int_equal((unsigned)after.sa_flags & (SA_RESETHAND | SA_RESTART), SA_RESTART);
    (void)state;
}

static void the_hosts_own_metis_gives_the_same_order(void **state) {
    static idx_t own_start[NODES + 1], own_neighbour[4 * NODES], sequence[NODES], position[NODES];
    idx_t n = NODES;
    for (int k = 0; k <= NODES; k++)
        own_start[k] = start[k];
    for (int p = 0; p < start[NODES]; p++)
        own_neighbour[p] = neighbour[p];
    assert_int_equal(dissect(), RFEAST_OK);
    assert_int_equal(METIS_NodeND(&n, own_start, own_neighbour, NULL, NULL, sequence, position),
                     METIS_OK);
    for (int k = 0; k < NODES; k++)
        assert_int_equal(order[k], sequence[k]);
    (void)state;
}

static void assert_in_child(bool (*check)(void)) {
    int status = -1;
    const pid_t child = fork();
    if (child == 0) {
        alarm(HANG_SECONDS);
        _exit(!check());
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static bool takes_every_turn(void) {
    for (Turn turn = 0; turn < TURNS; turn++) {
        turn_take(turn);
        turn_release(turn);
    }
    return dissect() == RFEAST_OK;
}

static void a_child_forked_during_an_ordering_can_order(void **state) {
    pthread_t thread;
    rfeast_code code = RFEAST_ERROR_ARGUMENT;
    assert_int_equal(pthread_create(&thread, NULL, dissect_in_background, &code), 0);
    usleep(20 * PAUSE_MICROSECONDS);
    assert_in_child(takes_every_turn);
    pthread_join(thread, NULL);
    assert_int_equal(code, RFEAST_OK);
    (void)state;
}

/* Leaves room for our copy of the graph, and not for METIS's workspace. */
static bool runs_out_in_metis(void) {
    const rlim_t room = 10 * sizeof(idx_t) * NODES;
    unsigned long pages = 0;
    FILE *sizes = fopen("/proc/self/statm", "r");
    const bool is_known = sizes && fscanf(sizes, "%lu", &pages) == 1;
    if (sizes)
        fclose(sizes);
    const rlim_t bytes = pages * (rlim_t)sysconf(_SC_PAGESIZE) + room;
    rfeast_error error = {0};
    bool is_done = false;
    allocate_frugally(true); /* or the copy is padded to huge pages */
    return is_known && setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0 &&
           !graph_dissect(&grid, order, &is_done, &error) && is_done &&
           error.code == RFEAST_ERROR_MEMORY;
}

/* It comes first, while the allocator holds no freed memory. */
static void metis_still_reports_a_lack_of_memory(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* its allocator ends the process */
#endif
    assert_in_child(runs_out_in_metis);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(metis_still_reports_a_lack_of_memory),
        cmocka_unit_test(signals_and_rand_stay_the_hosts),
        cmocka_unit_test(the_hosts_own_metis_gives_the_same_order),
        cmocka_unit_test(a_child_forked_during_an_ordering_can_order)};
    return cmocka_run_group_tests(tests, create_grid, NULL);
}
