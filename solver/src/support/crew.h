/* The threads that help one calling thread with its tasks.
 *
 * An OpenMP team waits for all its members at each end of a loop. A new thread often starts on its
 * parent's core, and the two then spin in turns for 4 to 15 ms, which is longer than a small solve.
 * A crew's caller takes tasks itself, and waits only for those that a helper has begun. */
#ifndef RFEAST_CREW_H
#define RFEAST_CREW_H

/* `thread` is 0 for the caller, and below `threads` for a helper. */
typedef void (*CrewTask)(void *context, int index, int thread);

/* Runs tasks 0 to count - 1, of which there is at least one. It starts the helpers that are lacking
 * if the system allows. Within a task, it runs them all on that task's thread. */
void crew_run(int count, int threads, CrewTask task, void *context);

/* Ends the calling thread's helpers, unless it is within a task. */
void crew_dismiss(void);

#endif
