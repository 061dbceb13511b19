/* A function of z as people write it, compiled to postfix instructions. Nothing in it is run as
 * code.
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | atom ["^" signed]
 *     atom    = number ["i"] | "z" | "i" | "pi" | [name] "(" sum ")"
 *
 * sqrt, log and ^ are the principal branches. */
#ifndef RFEAST_EXPRESSION_H
#define RFEAST_EXPRESSION_H

#include "support/support.h"

/* The degree of anything but a polynomial. */
enum { NO_POLYNOMIAL = -1 };

typedef enum {
    DO_NUMBER,
    DO_Z,
    DO_NEGATE,
    DO_EXP,
    DO_SQRT,
    DO_LOG,
    DO_SIN,
    DO_COS,
    DO_ADD, /* those from here on take two operands */
    DO_SUBTRACT,
    DO_MULTIPLY,
    DO_DIVIDE,
    DO_POWER
} Operation;

typedef struct {
    Operation operation;
    double complex number;
} Instruction;

typedef struct {
    int count;
    Instruction *instructions;
    int degree; /* at most, if it is written as a polynomial */
} Expression;

/* Reads from text + *position to the next semicolon or the end, and leaves *position there. A
 * mistake is reported as one in function `number`, with its column in the whole text. */
bool expression_parse(Expression *expression, const char *text, int *position, int number,
                      rfeast_error *error);
void expression_free(Expression *expression);

/* `right` is ignored by an operation with one operand. */
double complex operation_apply(Operation operation, double complex left, double complex right);

/* Whether instruction k divides by something that depends on z, or takes a negative power of it.
 * Then `part` becomes a view of that divisor, or of that power. */
bool expression_divides(const Expression *expression, int k, Expression *part);

double complex expression_value(const Expression *expression, double complex z);

#endif
