/* The public list of functions. */
#include "function/function.h"

#include <string.h>

rfeast_code rfeast_functions_create(rfeast_functions **functions, rfeast_error *error) {
    rfeast_error outcome;
    if (functions)
        *functions = allocate(1, sizeof **functions, &outcome);
    return error_return(functions
                            ? *functions != NULL
                            : FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL"),
                        &outcome, error);
}

/* The new last one, or NULL. */
static Function *append(Functions *functions, rfeast_error *error) {
    if (functions->count == RFEAST_MAX_TERMS) {
        error_format(error, RFEAST_ERROR_ARGUMENT, "there are more than %d functions",
                     RFEAST_MAX_TERMS);
        return NULL;
    }
    Function *items = reallocate(functions->items, functions->count + 1, sizeof *items, error);
    if (!items)
        return NULL;
    functions->items = items;
    items[functions->count] = (Function){.number = functions->count + 1, .degree = NO_POLYNOMIAL};
    return &items[functions->count++];
}

static void truncate_to(Functions *functions, int count) {
    while (functions->count > count)
        expression_free(&functions->items[--functions->count].expression);
}

/* A semicolon may end the last function too. */
static bool add_texts(Functions *functions, const char *text, rfeast_error *error) {
    const int before = functions->count;
    int position = 0;
    bool ok = true;
    do {
        Function *function = append(functions, error);
        ok = function &&
             expression_parse(&function->expression, text, &position, function->number, error);
        if (ok)
            function->degree = function->expression.degree;
        position += ok && text[position] == ';';
    } while (ok && text[(size_t)position + strspn(text + position, " \t\r\n")]);
    if (!ok)
        truncate_to(functions, before);
    return ok;
}

rfeast_code rfeast_functions_add_text(rfeast_functions *functions, const char *text,
                                      rfeast_error *error) {
    rfeast_error outcome;
    const bool ok = ((functions && text) ||
                     FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the list or the text is NULL")) &&
                    add_texts(functions, text, &outcome);
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_functions_add_callback(rfeast_functions *functions, rfeast_function callback,
                                          void *context, rfeast_error *error) {
    rfeast_error outcome;
    const bool is_given = (functions && callback) ||
                          FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the list or the callback is NULL");
    Function *function = is_given ? append(functions, &outcome) : NULL;
    if (function) {
        function->callback = callback;
        function->context = context;
    }
    return error_return(function != NULL, &outcome, error);
}

int64_t rfeast_functions_count(const rfeast_functions *functions) {
    return functions->count;
}

rfeast_code rfeast_functions_evaluate(const rfeast_functions *functions, rfeast_complex z,
                                      rfeast_complex *values, rfeast_error *error) {
    rfeast_error outcome;
    const double complex point = complex_from_api(z);
    bool ok = (functions && values) ||
              FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the list or the output pointer is NULL");
    for (int k = 0; ok && k < functions->count; k++) {
        const Function *function = &functions->items[k];
        if (!function->callback)
            values[k] = complex_to_api(expression_value(&function->expression, point));
        else if (function->callback(function->context, 1, &z, &values[k]) != 0)
            ok = FAIL(&outcome, RFEAST_ERROR_CALLBACK, "the callback of function %d failed",
                      function->number);
    }
    return error_return(ok, &outcome, error);
}

void rfeast_functions_free(rfeast_functions *functions) {
    if (!functions)
        return;
    truncate_to(functions, 0);
    free(functions->items);
    free(functions);
}
