/* What one solve of a sweep leaves to the next. All of it saves time, and none is trusted: each
 * part is checked before it is used, or can only change how soon the verifier is content. */
#ifndef RFEAST_RECALL_H
#define RFEAST_RECALL_H

#include "frontal/kept_tree.h"

typedef struct Recall {
    KeptTree tree;
} Recall;

void recall_free(Recall *recall);

#endif
