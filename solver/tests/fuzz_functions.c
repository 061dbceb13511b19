/* libFuzzer's entry point: any bytes must give functions that can be evaluated, or an error with a
 * message and no functions. */
#include "support/support.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static rfeast_complex values[RFEAST_MAX_TERMS];
    char *text = strndup((const char *)data, size);
    rfeast_functions *functions = NULL;
    rfeast_error error;
    if (!text || rfeast_functions_create(&functions, NULL) != RFEAST_OK)
        abort();
    const rfeast_code code = rfeast_functions_add_text(functions, text, &error);
    const int64_t count = rfeast_functions_count(functions);
    if (code == RFEAST_OK ? count < 1 || count > RFEAST_MAX_TERMS ||
                                rfeast_functions_evaluate(functions, (rfeast_complex){0.5, -2},
                                                          values, NULL) != RFEAST_OK
                          : code != RFEAST_ERROR_ARGUMENT || count > 0 || !*error.message)
        abort();
    rfeast_functions_free(functions);
    free(text);
    return 0;
}
