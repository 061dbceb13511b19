/* NOLINTNEXTLINE(bugprone-reserved-identifier): for the affinity of threads. */
#define _GNU_SOURCE
#include "support/crew.h"

#include "support/subnormal.h"
#include "support/support.h"

#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { MOST_HELPERS = 255 };

/* A waiting thread offers its core to others after each so many looks. A helper sleeps after
 * SPIN_SECONDS, which outlasts the serial steps of a solve in which waking it would show. */
enum { LOOKS_PER_YIELD = 64 };
static const double SPIN_SECONDS = 0.015;

typedef struct Crew Crew;

typedef struct {
    pthread_t thread;
    Crew *crew;
} Helper;

/* The caller writes the job, opens it, and counts it in `jobs`. A helper counts itself `inside`
 * before it looks whether the job is open, so a closed job with nobody inside is over. */
struct Crew {
    CrewTask task;
    void *context;
    int count, threads;
    atomic_int next, inside, sleepers;
    atomic_uint jobs;
    atomic_bool is_open, is_dismissed;
    pthread_mutex_t lock;
    pthread_cond_t bell;
#ifdef __GLIBC__
    cpu_set_t cores; /* the caller's; empty if they are unknown */
#endif
    int size;
    Helper helpers[MOST_HELPERS];
};

static _Thread_local Crew own_crew = {.lock = PTHREAD_MUTEX_INITIALIZER,
                                      .bell = PTHREAD_COND_INITIALIZER};
static _Thread_local bool is_in_task;

/* Returns whether it has yielded. */
static bool pause_after(unsigned looks) {
#ifdef __SSE2__
    _mm_pause();
#endif
    return looks % LOOKS_PER_YIELD == 0 && sched_yield() == 0;
}

static void await_job(Crew *crew, unsigned seen) {
    const double deadline = clock_seconds() + SPIN_SECONDS;
    for (unsigned looks = 1; crew->jobs == seen; looks++)
        if (pause_after(looks) && clock_seconds() > deadline)
            break;
    if (crew->jobs != seen)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->sleepers++;
    while (crew->jobs == seen)
        pthread_cond_wait(&crew->bell, &crew->lock);
    crew->sleepers--;
    pthread_mutex_unlock(&crew->lock);
}

static void announce(Crew *crew) {
    crew->jobs++;
    if (crew->sleepers == 0)
        return;
    pthread_mutex_lock(&crew->lock);
    pthread_cond_broadcast(&crew->bell);
    pthread_mutex_unlock(&crew->lock);
}

static void take_tasks(Crew *crew, int thread) {
    for (int index = crew->next++; index < crew->count; index = crew->next++)
        crew->task(crew->context, index, thread);
}

/* A new thread inherits flush-to-zero, so that is turned off. One OpenMP thread keeps OpenBLAS from
 * starting a team. */
static void *help(void *argument) {
    Crew *crew = ((Helper *)argument)->crew;
    const int thread = 1 + (int)((Helper *)argument - crew->helpers);
#ifdef __GLIBC__
    if (CPU_COUNT(&crew->cores) > 0)
        sched_setaffinity(0, sizeof crew->cores, &crew->cores);
#endif
    subnormal_restore(0);
    omp_set_num_threads(1);
    is_in_task = true;
    for (;;) {
        const unsigned seen = crew->jobs;
        if (crew->is_dismissed)
            return NULL;
        crew->inside++;
        if (crew->is_open && thread < crew->threads)
            take_tasks(crew, thread);
        crew->inside--;
        await_job(crew, seen);
    }
}

/* A helper is born on another core than the caller's, and may then run wherever the caller may. */
static void keep_off_own_core(Crew *crew, pthread_attr_t *attributes) {
#ifdef __GLIBC__
    const int own = sched_getcpu();
    if (crew->size == 0 && sched_getaffinity(0, sizeof crew->cores, &crew->cores) != 0)
        CPU_ZERO(&crew->cores);
    cpu_set_t others = crew->cores;
    if (own >= 0)
        CPU_CLR((size_t)own, &others);
    if (CPU_COUNT(&others) > 0)
        pthread_attr_setaffinity_np(attributes, sizeof others, &others);
#else
    (void)crew, (void)attributes;
#endif
}

static void hire(Crew *crew, int size) {
    pthread_attr_t attributes;
    if (crew->size >= size || pthread_attr_init(&attributes) != 0)
        return;
    keep_off_own_core(crew, &attributes);
    for (; crew->size < size; crew->size++) {
        Helper *helper = &crew->helpers[crew->size];
        helper->crew = crew;
        if (pthread_create(&helper->thread, &attributes, help, helper) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
}

void crew_run(int count, int threads, CrewTask task, void *context) {
    Crew *crew = &own_crew;
    if (is_in_task) {
        for (int index = 0; index < count; index++)
            task(context, index, 0);
        return;
    }
    crew->task = task;
    crew->context = context;
    crew->count = count;
    crew->threads = threads;
    crew->next = 1;
    crew->is_open = is_in_task = true;
    announce(crew);
    hire(crew, min_int(threads - 1, MOST_HELPERS));
    task(context, 0, 0);
    take_tasks(crew, 0);
    crew->is_open = is_in_task = false;
    for (unsigned looks = 1; crew->inside > 0; looks++)
        pause_after(looks);
}

void crew_dismiss(void) {
    Crew *crew = &own_crew;
    if (is_in_task || crew->size == 0)
        return;
    crew->is_dismissed = true;
    announce(crew);
    while (crew->size > 0)
        pthread_join(crew->helpers[--crew->size].thread, NULL);
    crew->is_dismissed = false;
}

/* A child has none of the helpers. */
static void forget_helpers(void) {
    own_crew.size = own_crew.sleepers = own_crew.inside = 0;
    pthread_mutex_init(&own_crew.lock, NULL);
    pthread_cond_init(&own_crew.bell, NULL);
}

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, forget_helpers);
}
