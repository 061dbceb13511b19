/* Matrix Market files: coordinate and array; real, integer, complex and pattern; all symmetries. */
#include "files/formats.h"

#include "files/decimal.h"

#include <string.h>
#include <strings.h>

enum { MAX_WORDS = 6, LONGEST_PLAIN_LINE = 128 };
static const char BLANKS[] = " \t\v\f";
static const char BANNER[] = "MatrixMarket";

typedef struct {
    char *word[MAX_WORDS];
    int count; /* stops at MAX_WORDS, which no valid line reaches */
} Words;

typedef struct {
    bool is_array;
    int numbers_per_value; /* 0 for a pattern, 1 for real, 2 for complex */
    int64_t declared;
} Header;

/* Splits in place, up to the end of the line or a comment. */
static Words split_words(char *line) {
    Words words = {0};
    char *rest = NULL;
    line[strcspn(line, "%#")] = '\0';
    for (char *word = strtok_r(line, BLANKS, &rest); word && words.count < MAX_WORDS;
         word = strtok_r(NULL, BLANKS, &rest))
        words.word[words.count++] = word;
    return words;
}

/* The next line that holds data; no words at the end of the file. */
static bool next_words(TextFile *file, Words *words, rfeast_error *error) {
    do {
        if (!text_next_line(file, error))
            return false;
        *words = split_words(file->line);
    } while (words->count == 0 && !file->at_end);
    return true;
}

bool matrix_market_has_banner(const char *line) {
    return strncasecmp(line + strspn(line, " \t%"), BANNER, sizeof BANNER - 1) == 0;
}

static int find_name(const char *word, const char *const *names) {
    for (int k = 0; names[k]; k++)
        if (strcasecmp(word, names[k]) == 0)
            return k;
    return -1;
}

static bool read_banner(TextFile *file, Header *header, Symmetry *symmetry, rfeast_error *error) {
    static const char *const formats[] = {"coordinate", "array", NULL};
    static const char *const fields[] = {"pattern",          "real", "complex", "double", "integer",
                                         "unsigned-integer", NULL};
    static const char *const symmetries[] = {"general", "symmetric", "skew-symmetric", "hermitian",
                                             NULL};
    const Words words = split_words(file->line + strspn(file->line, " \t%"));
    if (words.count != 5 || strcasecmp(words.word[1], "matrix") != 0)
        return TEXT_FAIL(file, error,
                         "the banner must read %%%%MatrixMarket matrix FORMAT FIELD SYMMETRY");
    const int format = find_name(words.word[2], formats);
    const int field = find_name(words.word[3], fields);
    const int kind = find_name(words.word[4], symmetries);
    if (format < 0)
        return TEXT_FAIL(file, error, "unknown format '%.40s'; use coordinate or array",
                         words.word[2]);
    if (field < 0)
        return TEXT_FAIL(file, error,
                         "unknown field '%.40s'; use real, integer, complex or pattern",
                         words.word[3]);
    if (kind < 0)
        return TEXT_FAIL(file, error,
                         "unknown symmetry '%.40s'; use general, symmetric, skew-symmetric or "
                         "hermitian",
                         words.word[4]);
    *header = (Header){.is_array = format == 1, .numbers_per_value = field <= 2 ? field : 1};
    *symmetry = (Symmetry)kind;
    return !(header->is_array && field == 0) ||
           TEXT_FAIL(file, error, "an array cannot be a pattern");
}

static bool read_sizes(TextFile *file, Header *header, StoredMatrix *stored, rfeast_error *error) {
    Words words;
    int64_t size[3] = {0};
    if (!next_words(file, &words, error))
        return false;
    if (words.count != (header->is_array ? 2 : 3))
        return TEXT_FAIL(file, error, "expected the size line: rows, columns%s",
                         header->is_array ? "" : " and entries");
    for (int k = 0; k < words.count; k++)
        if (!text_parse_integer(file, words.word[k], "size", &size[k], error))
            return false;
    if (!stored_set_size(stored, &file->place, size[0], size[1], size[2], error))
        return false;
    const int64_t n = stored->n;
    if (!header->is_array)
        header->declared = size[2];
    else if (stored->symmetry == SYMMETRY_GENERAL)
        header->declared = n * n;
    else
        header->declared = n * (stored->symmetry == SYMMETRY_SKEW ? n - 1 : n + 1) / 2;
    return stored_set_size(stored, &file->place, n, n, header->declared, error);
}

static bool parse_index(const TextFile *file, const StoredMatrix *stored, const char *word,
                        const char *what, int *index, rfeast_error *error) {
    int64_t value = 0;
    if (!text_parse_integer(file, word, what, &value, error) ||
        !stored_check_index(stored, &file->place, what, value, error))
        return false;
    *index = (int)value - 1;
    return true;
}

/* An array holds its columns in turn: whole, or from the diagonal down, or from just below it. */
static int first_stored_row(Symmetry symmetry, int column) {
    return symmetry == SYMMETRY_GENERAL ? 0 : column + (symmetry == SYMMETRY_SKEW);
}

/* `entry` brings an array's position, and takes a coordinate line's. */
static bool parse_entry(const TextFile *file, const Header *header, const StoredMatrix *stored,
                        const Words *words, Entry *entry, rfeast_error *error) {
    const int indices = header->is_array ? 0 : 2;
    double parts[2] = {1, 0};
    if (header->numbers_per_value == 0 && (words->count == 3 || words->count == 4))
        return TEXT_FAIL(file, error,
                         "the banner says pattern, but the lines have values; change it to %s",
                         words->count == 3 ? "real" : "complex");
    if (words->count != indices + header->numbers_per_value)
        return TEXT_FAIL(file, error, "expected %d numbers separated by blanks, found %s%d",
                         indices + header->numbers_per_value,
                         words->count == MAX_WORDS ? "at least " : "", words->count);
    if (indices && !(parse_index(file, stored, words->word[0], "row", &entry->row, error) &&
                     parse_index(file, stored, words->word[1], "column", &entry->column, error)))
        return false;
    for (int k = 0; k < header->numbers_per_value; k++)
        if (!text_parse_real(file, words->word[indices + k], &parts[k], error))
            return false;
    entry->value = complex_of(parts[0], parts[1]);
    return true;
}

static bool skip_blanks(const char **text) {
    const char *start = *text;
    while (**text == ' ' || **text == '\t')
        ++*text;
    return *text > start;
}

/* Takes the next line if it is a plain entry of a coordinate file, and lies before `lines_end`,
 * which is just past the buffer's last newline and stops every scan. All else, with every mistake,
 * is left to the general way. */
static bool take_plain_entry(TextFile *file, const Header *header, int n, int lines_end,
                             Entry *entry) {
    Source *source = file->source;
    const char *c = (const char *)source_head(source);
    double parts[2] = {1, 0};
    Entry own;
    if (source->position >= lines_end)
        return false;
    c += file->after_return && *c == '\n';
    if ((const unsigned char *)c == source->buffer + lines_end)
        return false;
    skip_blanks(&c);
    bool ok =
        decimal_read_index(&c, &own.row) && skip_blanks(&c) && decimal_read_index(&c, &own.column);
    for (int k = 0; k < header->numbers_per_value && ok; k++)
        ok = skip_blanks(&c) && decimal_read_real(&c, &parts[k]);
    skip_blanks(&c);
    c += *c == '\r';
    if (!ok || *c != '\n' || own.row < 1 || own.row > n || own.column < 1 || own.column > n)
        return false;
    *entry = (Entry){own.row - 1, own.column - 1, complex_of(parts[0], parts[1])};
    source->position = (int)((const unsigned char *)c + 1 - source->buffer);
    file->after_return = false;
    file->place.line++;
    return true;
}

/* Adds plain entries, as long as they come and *count is below the declared one. */
static bool add_plain_entries(TextFile *file, const Header *header, StoredMatrix *stored,
                              int64_t *count, rfeast_error *error) {
    const Source *source = file->source;
    int lines_end = source->filled;
    Entry entry;
    if (header->is_array || file->encoding != ENCODING_BYTES)
        return true;
    while (lines_end > source->position && source->buffer[lines_end - 1] != '\n' &&
           lines_end > source->filled - LONGEST_PLAIN_LINE)
        lines_end--;
    if (lines_end == source->position || source->buffer[lines_end - 1] != '\n')
        return true;
    for (;
         *count < header->declared && take_plain_entry(file, header, stored->n, lines_end, &entry);
         ++*count)
        if (!stored_add(stored, &file->place, entry.row, entry.column, entry.value, error))
            return false;
    return true;
}

bool matrix_market_read(TextFile *file, StoredMatrix *stored, rfeast_error *error) {
    Header header;
    Words words;
    if (!read_banner(file, &header, &stored->symmetry, error) ||
        !read_sizes(file, &header, stored, error))
        return false;
    Entry entry = {.row = first_stored_row(stored->symmetry, 0)};
    for (int64_t k = 0; k < header.declared; k++) {
        if (!add_plain_entries(file, &header, stored, &k, error))
            return false;
        if (k == header.declared)
            break;
        if (!next_words(file, &words, error))
            return false;
        if (words.count == 0)
            return TEXT_FAIL(file, error,
                             "the file is truncated: it ends after %lld of %lld entries",
                             (long long)k, (long long)header.declared);
        if (!parse_entry(file, &header, stored, &words, &entry, error) ||
            !stored_add(stored, &file->place, entry.row, entry.column, entry.value, error))
            return false;
        if (++entry.row == stored->n)
            entry.row = first_stored_row(stored->symmetry, ++entry.column);
    }
    return next_words(file, &words, error) &&
           (words.count == 0 || TEXT_FAIL(file, error, "more entries than the %lld declared",
                                          (long long)header.declared));
}
