#include "files/text_format.h"

#include "files/fields.h"
#include "files/formats.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef enum { FORMAT_MATRIX_MARKET, FORMAT_HARWELL_BOEING, FORMAT_TABLE } TextFormat;

/* A table may have a few lines of words above it. More are prose. */
enum { MOST_TITLE_LINES = 10, KEPT_BYTES = 256 };

typedef struct {
    TextFile file;
    TextFormat format;
    Preamble preamble;
    Fields fields; /* workspace */
    int numbers;   /* on the first line of a table */
} Start;

static bool fetch_nothing(Source *source, unsigned char *bytes, int room, int *count,
                          rfeast_error *error) {
    (void)source, (void)bytes, (void)room, (void)error;
    *count = 0;
    return true;
}

static const char *trimmed(const TextFile *file) {
    return file->line + strspn(file->line, " \t");
}

static bool is_blank_or_comment(const char *text) {
    return !*text || strchr("%#", *text);
}

/* The title may be blank or look like anything, so this format shows only on its third line. A copy
 * of the buffered head is read ahead for it. */
static bool probe_harwell_boeing(const Source *source, bool *is_found, rfeast_error *error) {
    static const SourceLayer nothing_more = {fetch_nothing, NULL};
    Source *copy = allocate(1, sizeof *copy, error);
    if (!copy)
        return false;
    *copy = *source;
    copy->layer = &nothing_more;
    TextFile file = {0};
    rfeast_error outcome = {0};
    bool ok = text_open(&file, copy, &outcome) && text_next_line(&file, &outcome);
    do
        ok = ok && text_next_line(&file, &outcome);
    while (ok && !file.at_end && is_blank_or_comment(trimmed(&file)));
    *is_found = ok && text_next_line(&file, &outcome) && harwell_boeing_has_type(file.line);
    text_close(&file);
    free(copy);
    if (outcome.code == RFEAST_ERROR_MEMORY)
        *error = outcome;
    return outcome.code != RFEAST_ERROR_MEMORY;
}

static bool refuse_failed_download(const TextFile *file, rfeast_error *error) {
    const char *text = trimmed(file);
    if (strncasecmp(text, "<!doctype", 9) == 0 || strncasecmp(text, "<html", 5) == 0 ||
        strncasecmp(text, "<?xml", 5) == 0 || strncasecmp(text, "<head", 5) == 0)
        return TEXT_FAIL(file, error,
                         "this is an HTML page, not a matrix; the download probably failed");
    return strncmp(text, "version https://git-lfs", 23) != 0 ||
           TEXT_FAIL(file, error, "this is a Git LFS pointer; run git lfs pull");
}

/* As in "Column 1,Column 2": no cell between the separators starts as a number. */
static bool has_only_names(const char *text) {
    if (!strpbrk(text, ",;\t\""))
        return false;
    for (; *text; text += strcspn(text, ",;\t\"")) {
        text += strspn(text, ",;\t\" (");
        if (field_is_numeric(text))
            return false;
    }
    return true;
}

/* Finds 0 for a line of words. A damaged first entry must not pass for one. */
static bool count_numbers(Start *start, const char *text, rfeast_error *error) {
    char copy[KEPT_BYTES];
    snprintf(copy, sizeof copy, "%s", text);
    start->numbers = 0;
    if (has_only_names(copy))
        return true;
    if (!fields_split(&start->fields, copy, &start->file.place, error))
        return false;
    const Field *fields = start->fields.items;
    int numbers = 0;
    for (int k = 0; k < start->fields.count; k++)
        numbers += field_is_numeric(fields[k].text);
    if (numbers > 1 || (numbers == 1 && field_is_numeric(fields[0].text)))
        start->numbers = numbers;
    return true;
}

/* Moves to the line on which the format's reader starts. */
static bool find_start(Source *source, Start *start, rfeast_error *error) {
    TextFile *file = &start->file;
    bool is_harwell_boeing = false;
    int titles = 0;
    if (!source_peek(source, SOURCE_BUFFER, error) ||
        !probe_harwell_boeing(source, &is_harwell_boeing, error) || !text_open(file, source, error))
        return false;
    while (titles <= MOST_TITLE_LINES && !file->at_end) {
        if (!text_next_line(file, error) || !refuse_failed_download(file, error))
            return false;
        const char *text = trimmed(file);
        const bool has_content = !is_blank_or_comment(text);
        start->format = is_harwell_boeing ? FORMAT_HARWELL_BOEING : FORMAT_TABLE;
        if (matrix_market_has_banner(text))
            start->format = FORMAT_MATRIX_MARKET;
        if (!count_numbers(start, text, error))
            return false;
        if (start->format == FORMAT_MATRIX_MARKET ||
            (is_harwell_boeing ? has_content && file->place.line > 1 : start->numbers > 0))
            return true;
        if (!preamble_add(&start->preamble, file->line, file->place.line, error))
            return false;
        titles += has_content && text[strspn(text, ",; \t")];
    }
    file->place.line = 1;
    if (preamble_is_octaves(&start->preamble) && start->preamble.entries == 0)
        return TEXT_FAIL(file, error, "Octave's matrix has no entries");
    if (titles == 0)
        return TEXT_FAIL(file, error, "the file is empty, or holds only comments");
    return TEXT_FAIL(file, error,
                     "no %%%%MatrixMarket banner, no Harwell-Boeing header, and no lines of a row, "
                     "a column and a value");
}

static void close_start(Start *start) {
    text_close(&start->file);
    preamble_free(&start->preamble);
    free(start->fields.items);
}

bool text_format_recognises(Source *source, bool *is_matrix, rfeast_error *error) {
    Start start = {.preamble = preamble_empty()};
    const bool ok = find_start(source, &start, error);
    *is_matrix = ok && (start.format != FORMAT_TABLE || start.numbers >= 3);
    close_start(&start);
    return ok || error->code == RFEAST_ERROR_FORMAT;
}

bool text_format_read(Source *source, StoredMatrix *stored, rfeast_error *error) {
    Start start = {.preamble = preamble_empty()};
    bool ok = find_start(source, &start, error);
    if (ok && start.format == FORMAT_MATRIX_MARKET)
        ok = matrix_market_read(&start.file, stored, error);
    else if (ok && start.format == FORMAT_HARWELL_BOEING)
        ok = harwell_boeing_read(&start.file, stored, error);
    else if (ok)
        ok = table_read(&start.file, &start.preamble, stored, error);
    close_start(&start);
    return ok;
}
