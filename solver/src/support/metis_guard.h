/* Keeps METIS from the host's signal handlers and from its rand(). */
#ifndef RFEAST_METIS_GUARD_H
#define RFEAST_METIS_GUARD_H

/* Whatever may call METIS runs between these two, on one thread that has TURN_MUMPS_AND_METIS. */
void metis_guard_begin(void);
void metis_guard_end(void);

#endif
