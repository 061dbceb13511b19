/* Recursive descent on the grammar in expression.h. Constants are folded as they are read. */
#include "function/expression.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

/* A polynomial of higher degree is approximated like any other function. */
enum { MOST_WRITTEN_DEGREE = 100 };

/* The characters that a message shows on each side of a mistake. */
enum { SHOWN = 36 };

static const char DIGITS[] = "0123456789";
static const char NAME_CHARACTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

typedef struct {
    const char *text;
    int at, depth;
    int number; /* of the function */
    Expression *expression;
    rfeast_error *error;
} Parser;

/* All before a mistake is ASCII, so bytes count its column. */
static bool refuse(const Parser *parser, const char *cause) {
    char shown[2 * SHOWN + 1] = "";
    const int first = max_int(0, parser->at - SHOWN);
    for (int k = 0; k < 2 * SHOWN && parser->text[first + k]; k++) {
        const unsigned char own = (unsigned char)parser->text[first + k];
        shown[k] = (char)(own < ' ' ? ' ' : own > '~' ? '?' : own);
    }
    return FAIL(parser->error, RFEAST_ERROR_ARGUMENT, "function %d, column %d: %s\n    %s\n    %*s",
                parser->number, parser->at + 1, cause, shown, parser->at - first + 1, "^");
}

static char peek(Parser *parser) {
    parser->at += (int)strspn(parser->text + parser->at, " \t\r\n");
    return parser->text[parser->at];
}

static bool accept(Parser *parser, const char *symbol) {
    peek(parser);
    const bool is_next = strncmp(parser->text + parser->at, symbol, strlen(symbol)) == 0;
    parser->at += is_next ? (int)strlen(symbol) : 0;
    return is_next;
}

/* Each instruction takes a character of the text, so there is room. */
static void emit(const Parser *parser, Operation operation, double complex number) {
    Expression *expression = parser->expression;
    const Instruction *end = expression->instructions + expression->count;
    const int operands = (operation > DO_Z) + (operation >= DO_ADD);
    if (operands > 0 && end[-1].operation == DO_NUMBER && end[-operands].operation == DO_NUMBER) {
        number = operation_apply(operation, end[-operands].number, end[-1].number);
        operation = DO_NUMBER;
        expression->count -= operands;
    }
    expression->instructions[expression->count++] = (Instruction){operation, number};
}

static int degree_after(const Parser *parser, Operation operation, int left, int right) {
    const Instruction *last = &parser->expression->instructions[parser->expression->count - 1];
    const double exponent = creal(last->number);
    double degree = NO_POLYNOMIAL;
    if (left == NO_POLYNOMIAL || right == NO_POLYNOMIAL)
        return NO_POLYNOMIAL;
    if (operation == DO_ADD || operation == DO_SUBTRACT)
        degree = max_int(left, right);
    else if (operation == DO_MULTIPLY || (right == 0 && (operation == DO_DIVIDE || left == 0)))
        degree = left + right;
    else if (operation == DO_POWER && last->operation == DO_NUMBER &&
             last->number == floor(fabs(exponent)))
        degree = left * exponent;
    return degree <= MOST_WRITTEN_DEGREE ? (int)degree : NO_POLYNOMIAL;
}

typedef bool (*Rule)(Parser *parser, int *degree);

/* Reads the right operand, and applies the operation. */
static bool join(Parser *parser, Operation operation, Rule read, int *degree) {
    int right = 0;
    if (!read(parser, &right))
        return false;
    *degree = degree_after(parser, operation, *degree, right);
    emit(parser, operation, 0);
    return true;
}

static bool read_number(Parser *parser) {
    const char *start = parser->text + parser->at;
    const char *end = start + strspn(start, DIGITS);
    end += *end == '.' ? 1 + strspn(end + 1, DIGITS) : 0;
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        end = strspn(exponent, DIGITS) > 0 ? exponent + strspn(exponent, DIGITS) : end;
    }
    char *stop = NULL;
    const double value = strtod(start, &stop);
    if (stop != end)
        return refuse(parser, "this is no decimal number");
    if (!isfinite(value))
        return refuse(parser, "this number is too large");
    const bool is_imaginary = (*end == 'i' || *end == 'j') && strspn(end, NAME_CHARACTERS) == 1;
    parser->at += (int)(end - start) + is_imaginary;
    emit(parser, DO_NUMBER, is_imaginary ? complex_of(0, value) : value);
    return true;
}

static bool refuse_after_operand(Parser *parser) {
    const char next = peek(parser);
    if (next == '(' || (next && strchr(NAME_CHARACTERS, next)))
        return refuse(parser, "an operator is missing; write a product with *");
    if (next == ',')
        return refuse(parser, "write a decimal point, and separate functions with semicolons");
    if (next == ')')
        return refuse(parser, "this ) has no (");
    return refuse(parser, next && next != ';' ? "expected one of + - * / ^" : "a ) is missing");
}

static bool read_sum(Parser *parser, int *degree);

/* NOLINTBEGIN(misc-no-recursion): read_signed limits the depth. */

static bool read_group(Parser *parser, int *degree) {
    return read_sum(parser, degree) && (accept(parser, ")") || refuse_after_operand(parser));
}

static bool read_name(Parser *parser, int *degree) {
    static const struct {
        const char *name;
        Operation operation;
        double re, im;
    } known[] = {{"z", DO_Z, 0, 0},     {"i", DO_NUMBER, 0, 1},  {"pi", DO_NUMBER, PI, 0},
                 {"exp", DO_EXP, 0, 0}, {"sqrt", DO_SQRT, 0, 0}, {"log", DO_LOG, 0, 0},
                 {"sin", DO_SIN, 0, 0}, {"cos", DO_COS, 0, 0}};
    const char *name = parser->text + parser->at;
    const size_t length = strspn(name, NAME_CHARACTERS);
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        if (strlen(known[k].name) != length || strncmp(name, known[k].name, length) != 0)
            continue;
        parser->at += (int)length;
        *degree = known[k].operation == DO_Z;
        if (known[k].operation > DO_Z) {
            if (!(accept(parser, "(") ? read_group(parser, degree)
                                      : refuse(parser, "expected ( after the function's name")))
                return false;
            *degree = *degree == 0 ? 0 : NO_POLYNOMIAL;
        }
        emit(parser, known[k].operation, complex_of(known[k].re, known[k].im));
        return true;
    }
    char cause[160];
    snprintf(cause, sizeof cause,
             "unknown name '%.*s'; the variable is z, and the others are i, pi, exp, sqrt, log, "
             "sin and cos",
             min_int((int)length, SHOWN), name);
    return refuse(parser, cause);
}

static bool read_atom(Parser *parser, int *degree) {
    const char next = peek(parser);
    *degree = 0;
    if (next && (next == '.' || strchr(DIGITS, next)))
        return read_number(parser);
    if (next && strchr(NAME_CHARACTERS, next))
        return read_name(parser, degree);
    return accept(parser, "(") ? read_group(parser, degree)
                               : refuse(parser, "expected a number, z, a name or (");
}

static bool read_signed(Parser *parser, int *degree) {
    if (parser->depth > RFEAST_MAX_FUNCTION_DEPTH) {
        char cause[80];
        snprintf(cause, sizeof cause, "parentheses, signs and powers nest more than %d deep",
                 RFEAST_MAX_FUNCTION_DEPTH);
        return refuse(parser, cause);
    }
    parser->depth++;
    const bool negates = accept(parser, "-");
    const bool ok =
        negates || accept(parser, "+")
            ? read_signed(parser, degree)
            : read_atom(parser, degree) && (!(accept(parser, "^") || accept(parser, "**")) ||
                                            join(parser, DO_POWER, read_signed, degree));
    if (ok && negates)
        emit(parser, DO_NEGATE, 0);
    parser->depth--;
    return ok;
}

static bool read_product(Parser *parser, int *degree) {
    bool ok = read_signed(parser, degree);
    while (ok && (peek(parser) == '*' || peek(parser) == '/'))
        ok = join(parser, parser->text[parser->at++] == '*' ? DO_MULTIPLY : DO_DIVIDE, read_signed,
                  degree);
    return ok;
}

static bool read_sum(Parser *parser, int *degree) {
    bool ok = read_product(parser, degree);
    while (ok && (peek(parser) == '+' || peek(parser) == '-'))
        ok = join(parser, parser->text[parser->at++] == '+' ? DO_ADD : DO_SUBTRACT, read_product,
                  degree);
    return ok;
}

/* NOLINTEND(misc-no-recursion) */

bool expression_parse(Expression *expression, const char *text, int *position, int number,
                      rfeast_error *error) {
    Parser parser = {text, *position, 0, number, expression, error};
    const size_t length = strcspn(text + *position, ";");
    *expression = (Expression){0};
    if (length > RFEAST_MAX_FUNCTION_LENGTH)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "function %d is longer than %d characters",
                    number, RFEAST_MAX_FUNCTION_LENGTH);
    expression->instructions = allocate((int64_t)length, sizeof *expression->instructions, error);
    if (!expression->instructions)
        return false;
    /* The caller's locale may write numbers with a comma. */
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory: cannot create the C locale");
    const locale_t callers = uselocale(plain);
    const bool ok = read_sum(&parser, &expression->degree) &&
                    (!peek(&parser) || peek(&parser) == ';' || refuse_after_operand(&parser));
    uselocale(callers);
    freelocale(plain);
    *position = parser.at;
    return ok;
}
