#include "function/expression.h"

/* Each level of nesting leaves at most a sum, a product and a base waiting. */
enum { STACK_SIZE = 3 * (RFEAST_MAX_FUNCTION_DEPTH + 1) + 1 };

/* Whole exponents up to this are taken by squaring, which is exact where it can be. */
static const double LARGEST_WHOLE_EXPONENT = 1024;

/* A point on the cut belongs to its upper side, whatever the sign of its zero. */
static double complex above_cut(double complex z) {
    return complex_of(creal(z), cimag(z) + 0.0);
}

static double complex power(double complex base, double complex exponent) {
    const double size = fabs(creal(exponent));
    if (cimag(exponent) != 0 || size != floor(size) || size > LARGEST_WHOLE_EXPONENT)
        return base == 0 && creal(exponent) > 0 ? 0 : cexp(exponent * clog(above_cut(base)));
    double complex product = 1;
    for (int rest = (int)size; rest > 0; rest /= 2) {
        product = rest % 2 ? product * base : product;
        base *= base;
    }
    return creal(exponent) < 0 ? 1 / product : product;
}

double complex operation_apply(Operation operation, double complex left, double complex right) {
    switch (operation) {
    case DO_NEGATE:
        return -left;
    case DO_EXP:
        return cexp(left);
    case DO_SQRT:
        return csqrt(above_cut(left));
    case DO_LOG:
        return clog(above_cut(left));
    case DO_SIN:
        return csin(left);
    case DO_COS:
        return ccos(left);
    case DO_ADD:
        return left + right;
    case DO_SUBTRACT:
        return left - right;
    case DO_MULTIPLY:
        return left * right;
    case DO_DIVIDE:
        return left / right;
    case DO_POWER:
        return power(left, right);
    default:
        return left;
    }
}

double complex expression_value(const Expression *expression, double complex z) {
    double complex stack[STACK_SIZE];
    double complex top = 0;
    int waiting = 0;
    for (int k = 0; k < expression->count; k++) {
        const Instruction *own = &expression->instructions[k];
        if (own->operation <= DO_Z) {
            stack[waiting++] = top;
            top = own->operation == DO_Z ? z : own->number;
        } else if (own->operation >= DO_ADD && waiting > 0) {
            top = operation_apply(own->operation, stack[--waiting], top);
        } else {
            top = operation_apply(own->operation, top, 0);
        }
    }
    return top;
}

bool expression_divides(const Expression *expression, int k, Expression *part) {
    Instruction *all = expression->instructions;
    const bool is_power = all[k].operation == DO_POWER && all[k - 1].operation == DO_NUMBER &&
                          creal(all[k - 1].number) < 0;
    if (!is_power && (all[k].operation != DO_DIVIDE || all[k - 1].operation == DO_NUMBER))
        return false;
    const int end = k + is_power;
    int first = end;
    for (int missing = 1; missing > 0;) {
        const Operation operation = all[--first].operation;
        missing += (operation > DO_Z) + (operation >= DO_ADD) - 1;
    }
    *part = (Expression){end - first, all + first, NO_POLYNOMIAL};
    return true;
}

void expression_free(Expression *expression) {
    free(expression->instructions);
    *expression = (Expression){0};
}
