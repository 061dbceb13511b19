/* The instruction sets for which the vectorised loops are compiled. */
#ifndef RFEAST_INSTRUCTIONS_H
#define RFEAST_INSTRUCTIONS_H

/* A processor that has one of them also has those before it. */
typedef enum { INSTRUCTIONS_PORTABLE, INSTRUCTIONS_AVX2, INSTRUCTIONS_AVX512 } Instructions;

/* The widest that this build and this processor have. */
Instructions instructions_widest(void);

/* The widest, or the one that $RFEAST_KERNEL names if it can run. */
Instructions instructions_choose(void);

#endif
