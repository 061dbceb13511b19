/* Eigenpairs in the form in which two steps of a sweep are compared. */
#ifndef RFEAST_SHAPES_H
#define RFEAST_SHAPES_H

#include "dense/block.h"

typedef struct {
    double complex value;
    double error;
    int pair;          /* its place in the result */
    int cluster;       /* the first of its copies, which follow each other */
    bool is_dependent; /* on the copies before it, as in a Jordan chain */
} ModeShape;

/* The vectors have the length 1, and those of a cluster are orthogonal unless they are dependent.
 */
typedef struct {
    int count;
    ModeShape *items;
    Block vectors;
} Shapes;

/* The items must have their values, errors and pairs. This sorts them into clusters, and creates
 * their vectors from the columns of x, with row i times weights[i]. */
bool shapes_arrange(Shapes *shapes, Block x, const double *weights, rfeast_error *error);
void shapes_free(Shapes *shapes);

/* The end of the cluster that starts at `first`. */
int shapes_cluster_end(const Shapes *shapes, int first);

bool shapes_is_defective(const Shapes *shapes, int first);

/* Takes from column k of v its parts along the orthonormal columns before it, and gives it the
 * length 1. False, with the column spoiled, if less than `least` of its length 1 was left. */
bool orthonormalize_column(Block v, int k, double least);

#endif
