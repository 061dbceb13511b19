/* METIS reports its own failures by raising SIGABRT or SIGTERM, so for the length of a call it
 * installs handlers that longjmp. A real signal on another thread then crashes the process. It also
 * seeds and draws from rand(). No option turns either off, and putting things back afterwards is
 * too late for the host's other threads. So METIS gets stand-ins for these functions, which keep
 * their state here. A thread of the host that calls METIS meanwhile is passed on to the real ones.
 */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "support/metis_guard.h"

#include "support/imports.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

/* The size of rand()'s own state, which gives the same numbers and so the same orderings. */
enum { RANDOM_STATE_WORDS = 32 };

static int32_t random_state[RANDOM_STATE_WORDS];
static ReplacedImports replaced;

#ifdef __GLIBC__

static _Thread_local bool is_guarded;
static sighandler_t handlers[NSIG];
static struct random_data generator;

static sighandler_t note_handler(int number, sighandler_t handler) {
    const sighandler_t former = handlers[number];
    handlers[number] = handler;
    return former;
}

static sighandler_t own_signal(int number, sighandler_t handler) {
    return (is_guarded ? note_handler : signal)(number, handler);
}

/* What signal() becomes in a strict C build. */
static sighandler_t own_sysv_signal(int number, sighandler_t handler) {
    return (is_guarded ? note_handler : sysv_signal)(number, handler);
}

static int own_raise(int number) {
    if (!is_guarded || handlers[number] == SIG_DFL)
        return raise(number);
    if (handlers[number] != SIG_IGN)
        handlers[number](number);
    return 0;
}

static void own_srand(unsigned seed) {
    if (is_guarded)
        srandom_r(seed, &generator);
    else
        srand(seed);
}

static int own_rand(void) {
    int32_t number = 0;
    if (!is_guarded)
        return rand();
    random_r(&generator, &number);
    return number;
}

static void use_stand_ins(bool is_on) {
    static const Replacement stand_ins[] = {
        {"signal", (AnyFunction)own_signal}, {"__sysv_signal", (AnyFunction)own_sysv_signal},
        {"raise", (AnyFunction)own_raise},   {"srand", (AnyFunction)own_srand},
        {"rand", (AnyFunction)own_rand},     {0}};
    is_guarded = is_on;
    if (!is_on) {
        imports_restore(&replaced);
        return;
    }
    initstate_r(1, (char *)random_state, sizeof random_state, &generator);
    imports_replace(&replaced, "libmetis", stand_ins);
    imports_replace(&replaced, "libGKlib", stand_ins); /* a library of its own since METIS 5.2 */
}

#else

static void use_stand_ins(bool is_on) {
    (void)is_on;
}

#endif

/* Where no import can be replaced, as with a static METIS, the host's state is put back instead. */
static const int TRAPPED[] = {SIGABRT, SIGTERM};
enum { TRAPPED_COUNT = sizeof TRAPPED / sizeof *TRAPPED };
static struct sigaction hosts_actions[TRAPPED_COUNT];
static char *hosts_random_state;

void metis_guard_begin(void) {
    use_stand_ins(true);
    if (replaced.count > 0)
        return;
    for (int k = 0; k < TRAPPED_COUNT; k++)
        sigaction(TRAPPED[k], NULL, &hosts_actions[k]);
    hosts_random_state = initstate(1, (char *)random_state, sizeof random_state);
}

void metis_guard_end(void) {
    if (replaced.count == 0) {
        setstate(hosts_random_state);
        for (int k = 0; k < TRAPPED_COUNT; k++)
            sigaction(TRAPPED[k], &hosts_actions[k], NULL);
    }
    use_stand_ins(false);
}
