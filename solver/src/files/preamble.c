#include "files/preamble.h"

#include "files/column_names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Whether the clause that leads up to `end` has only words such as those of "the indices are". Any
 * other may speak of something else, as "plate size 6 x 6" and "converted from 0-based" do. */
static bool starts_clause(const char *text, const char *end) {
    const char *start = end;
    while (start > text && !strchr(",;(", start[-1]))
        start--;
    return words_only_lead(start, end);
}

/* What follows `word` where it starts a word of the text, in any case; or NULL. */
static const char *after_word(const char *text, const char *word, bool must_start_clause) {
    const size_t length = strlen(word);
    for (const char *c = text; *c; c++)
        if ((c == text || (!isalnum((unsigned char)c[-1]) && c[-1] != '.')) &&
            strncasecmp(c, word, length) == 0)
            return !must_start_clause || starts_clause(text, c) ? c + length : NULL;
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

/* The order in "5 x 5" or "(5, 5)", or 0. Unequal numbers may be those of the table itself. */
static int64_t order_at(const char *text, char **stop) {
    const int64_t rows = strtoll(text + strspn(text, " :=(["), stop, 10);
    return rows > 0 && strtoll(*stop + strspn(*stop, " ,xXby"), stop, 10) == rows ? rows : 0;
}

/* The number after either word, or 0. */
static int64_t number_after(const char *text, const char *word, const char *other) {
    const char *rest = after_word(text, word, false);
    rest = rest ? rest : after_word(text, other, false);
    return rest ? strtoll(rest + strspn(rest, " :="), NULL, 10) : 0;
}

static void note_order(Preamble *preamble, const char *text) {
    static const char *const keys[] = {"shape", "size", "dimensions", "dimension"};
    char *stop = NULL;
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const char *rest = after_word(text, keys[k], true);
        const int64_t order = rest ? order_at(rest, &stop) : 0;
        preamble->order = order > 0 ? order : preamble->order;
    }
    const int64_t bare = strpbrk(text, "xX") ? order_at(text, &stop) : 0;
    if (bare > 0 && words_only_lead(stop, stop + strlen(stop)))
        preamble->order = bare;
    /* Up to four columns may be those of the table itself. */
    const int64_t rows = number_after(text, "rows", "nrows");
    const int64_t columns = number_after(text, "cols", "ncols");
    if (rows > ROLES && (rows == columns || rows == number_after(text, "columns", "ncolumns")))
        preamble->order = rows;
    if (preamble->rows > ROLES && preamble->rows == preamble->columns && !*preamble->type)
        preamble->order = preamble->rows;
}

static void note_base(Preamble *preamble, const char *text) {
    static const char *const phrases[2][7] = {
        {"0-based", "0 based", "zero-based", "zero based", "0-indexed", "base 0", "start at 0"},
        {"1-based", "1 based", "one-based", "one based", "1-indexed", "base 1", "start at 1"}};
    for (size_t k = 0; k < sizeof *phrases / sizeof **phrases; k++) {
        for (int base = 0; base < 2; base++) {
            const char *rest = after_word(text, phrases[base][k], true);
            preamble->has_base[base] |= rest && !isdigit((unsigned char)rest[*rest == '.']);
        }
        preamble->mentions_base_zero |= after_word(text, phrases[0][k], false) != NULL;
    }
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
