#include "support/turns.h"

#include <pthread.h>

static pthread_mutex_t locks[TURNS] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                       PTHREAD_MUTEX_INITIALIZER};

/* A mutex is not fair. The fork holds this one while it waits, so no new turn overtakes it. */
static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;

void turn_take(Turn turn) {
    pthread_mutex_lock(&gate);
    pthread_mutex_unlock(&gate);
    pthread_mutex_lock(&locks[turn]);
}

void turn_release(Turn turn) {
    pthread_mutex_unlock(&locks[turn]);
}

static void take_all(void) {
    pthread_mutex_lock(&gate);
    for (int turn = 0; turn < TURNS; turn++)
        pthread_mutex_lock(&locks[turn]);
}

static void release_all(void) {
    for (int turn = 0; turn < TURNS; turn++)
        pthread_mutex_unlock(&locks[turn]);
    pthread_mutex_unlock(&gate);
}

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(take_all, release_all, release_all);
}
