/* Dense blocks by columns, real or complex. This layer picks the d or z routine, so each algorithm
 * above it is written once. The blocks of one call share a field. */
#ifndef RFEAST_BLOCK_H
#define RFEAST_BLOCK_H

#include "support/random.h"
#include "support/support.h"

/* Passed by value: a block is also a view of part of another. Only the created one is freed. */
typedef struct {
    int rows, columns;
    int stride; /* entries from one column to the next */
    bool is_complex;
    double *data; /* a complex entry is two doubles */
} Block;

/* The entries are left unset. What `block` held before is freed. */
bool block_create(Block *block, int rows, int columns, bool is_complex, rfeast_error *error);

/* Enlarges a created or empty block to at least this size. The new entries are zeros. */
bool block_grow(Block *block, int rows, int columns, bool is_complex, rfeast_error *error);

/* Creates a complex copy of a block of either field. */
bool block_create_complex(Block *block, Block from, rfeast_error *error);

void block_free(Block *block);

static inline int block_parts(Block block) {
    return block.is_complex ? 2 : 1;
}

static inline double *block_at(Block block, int row, int column) {
    return block.data + block_parts(block) * (row + (int64_t)column * block.stride);
}

static inline Block block_columns(Block block, int first, int count) {
    return (Block){block.rows, count, block.stride, block.is_complex, block_at(block, 0, first)};
}

static inline Block block_rows(Block block, int first, int count) {
    return (Block){count, block.columns, block.stride, block.is_complex, block_at(block, first, 0)};
}

static inline Block block_part(Block block, int first_row, int first_column, int rows,
                               int columns) {
    return block_rows(block_columns(block, first_column, columns), first_row, rows);
}

/* The first rows and columns. */
static inline Block block_corner(Block block, int rows, int columns) {
    return (Block){rows, columns, block.stride, block.is_complex, block.data};
}

static inline double complex block_get(Block block, int row, int column) {
    const double *entry = block_at(block, row, column);
    return complex_of(entry[0], block.is_complex ? entry[1] : 0);
}

/* A real block takes the real part. */
static inline void block_set(Block block, int row, int column, double complex value) {
    double *entry = block_at(block, row, column);
    entry[0] = creal(value);
    if (block.is_complex)
        entry[1] = cimag(value);
}

static inline void block_swap(Block *a, Block *b) {
    const Block held = *a;
    *a = *b;
    *b = held;
}

/* Hands the memory of whole columns back to the system. Their entries become unset. */
void block_release(Block block);

void block_zero(Block block);
void block_identity(Block block);
void block_copy(Block from, Block to);

/* Real entries with mean 0 and variance 1, in either field. */
void block_random(Block block, Random *random);

/* A real block takes the real part of alpha. */
void block_scale(double complex alpha, Block x);

/* y += alpha x */
void block_add(double complex alpha, Block x, Block y);

/* The Frobenius norm. */
double block_norm(Block block);

/* The largest modulus of a real or an imaginary part. */
double block_largest_part(Block a);

/* A power of two that brings that near 1, and has a finite inverse. */
double block_unit_scale(Block a);

/* The trace of x^H y. */
double complex block_dot(Block x, Block y);

/* c = alpha a b + beta c */
void block_multiply(double alpha, Block a, Block b, double beta, Block c);

/* c = a b + beta c for complex a and c, and a b of either field. */
void block_multiply_mixed(Block a, Block b, double beta, Block c);

/* c = a^H b */
void block_project(Block a, Block b, Block c);

/* b = r^-1 b and b = b r^-1, with r the leading upper triangle of its block. */
void block_solve_left(Block r, Block b);
void block_solve_right(Block r, Block b);

/* The first columns of v become v z, in place. */
bool block_rotate(Block v, Block z, rfeast_error *error);

#endif
