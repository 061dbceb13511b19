/* Locks on the libraries that keep state for the whole process. A fork waits for each of them, so
 * that the child inherits neither a lock that nobody will release nor a library in mid-call. */
#ifndef RFEAST_TURNS_H
#define RFEAST_TURNS_H

typedef enum { TURN_MUMPS_AND_METIS, TURN_MATLAB_FILES, TURN_BLAS_BUFFERS, TURNS } Turn;

/* The holder must take no other turn and call none of the host's code: a fork may be waiting. */
void turn_take(Turn turn);
void turn_release(Turn turn);

#endif
