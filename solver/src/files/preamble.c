#include "files/preamble.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* What follows `word` where it starts a word of the text, in any case; or NULL. */
static const char *after_word(const char *text, const char *word) {
    const size_t length = strlen(word);
    for (const char *c = text; *c; c++)
        if ((c == text || !isalnum((unsigned char)c[-1])) && strncasecmp(c, word, length) == 0)
            return c + length;
    return NULL;
}

static void note_number(const char *line, const char *key, int64_t *number) {
    if (strncmp(line, key, strlen(key)) == 0 && isdigit((unsigned char)line[strlen(key)]))
        *number = strtoll(line + strlen(key), NULL, 10);
}

static void note_octaves_keys(Preamble *preamble, const char *line) {
    static const char type[] = "# type: ";
    if (strncmp(line, type, sizeof type - 1) == 0) {
        snprintf(preamble->type, sizeof preamble->type, "%s", line + sizeof type - 1);
        preamble->rows = preamble->columns = preamble->entries = -1;
    }
    note_number(line, "# rows: ", &preamble->rows);
    note_number(line, "# columns: ", &preamble->columns);
    note_number(line, "# nnz: ", &preamble->entries);
}

/* As in "shape=(5, 5)" or "Size: 5 x 5". Unequal numbers may be those of the table itself. */
static void note_order(Preamble *preamble, const char *text) {
    static const char *const keys[] = {"shape", "size", "dimensions", "dimension"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const char *rest = after_word(text, keys[k]);
        char *stop = NULL;
        const int64_t rows = rest ? strtoll(rest + strspn(rest, " :=(["), &stop, 10) : 0;
        if (rows > 0 && strtoll(stop + strspn(stop, " ,xXby"), NULL, 10) == rows)
            preamble->order = rows;
    }
}

static void note_base(Preamble *preamble, const char *text) {
    static const char *const phrases[2][5] = {
        {"0-based", "0 based", "zero-based", "zero based", "0-indexed"},
        {"1-based", "1 based", "one-based", "one based", "1-indexed"}};
    for (int base = 0; base < 2; base++)
        for (size_t k = 0; k < sizeof *phrases / sizeof **phrases; k++)
            preamble->has_base[base] |= after_word(text, phrases[base][k]) != NULL;
}

static bool has_letter_or_digit(const char *text) {
    while (*text && !isalnum((unsigned char)*text))
        text++;
    return *text != '\0';
}

bool preamble_add(Preamble *preamble, const char *line, int64_t number, rfeast_error *error) {
    /* So many bytes name the columns of any dense table that memory could hold. */
    enum { KEPT_BYTES = 1 << 20 };
    const char *mark = line + strspn(line, " \t");
    const size_t marks = strspn(mark, "%#");
    const char *text = marks > 0 ? mark + marks : line;
    if (!has_letter_or_digit(text))
        return true;
    note_octaves_keys(preamble, line);
    note_order(preamble, text);
    note_base(preamble, text);
    const size_t length = strnlen(text, KEPT_BYTES);
    char *copy = allocate((int64_t)length + 1, 1, error);
    if (!copy)
        return false;
    if (preamble->count == KEPT_PREAMBLE_LINES) {
        free(preamble->lines[0].text);
        memmove(preamble->lines, preamble->lines + 1,
                (size_t)--preamble->count * sizeof *preamble->lines);
    }
    preamble->lines[preamble->count++] =
        (PreambleLine){memcpy(copy, text, length), number, marks > 0};
    return true;
}

void preamble_free(Preamble *preamble) {
    for (int k = 0; k < preamble->count; k++)
        free(preamble->lines[k].text);
}
