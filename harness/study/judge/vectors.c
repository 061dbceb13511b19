/* A solver's vectors: a Matrix Market file of n rows, as a dense array or by coordinates. The
 * library's readers take only square matrices, and the judge should not lean on them here. */
#include "study/judge/answer.h"

#include <cblas.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* The format allows 1024 characters. */
enum { LONGEST_LINE = 4096 };

typedef struct {
    FILE *stream;
    char line[LONGEST_LINE];
    bool is_sparse, is_complex;
    double mirror; /* 1 or -1 if only the lower triangle is stored, as SciPy may do; else 0 */
    bool is_hermitian;
} Reader;

/* The next line that holds data must have exactly `count` finite numbers. */
static bool read_numbers(Reader *reader, int count, double *numbers) {
    static const char BLANKS[] = " \t\r\n";
    char *cursor = NULL;
    do {
        if (!fgets(reader->line, LONGEST_LINE, reader->stream))
            return false;
        cursor = reader->line + strspn(reader->line, BLANKS);
    } while (!*cursor || *cursor == '%');
    for (int k = 0; k < count; k++) {
        const char *start = cursor;
        numbers[k] = strtod(start, &cursor);
        if (cursor == start || !isfinite(numbers[k]))
            return false;
    }
    return !cursor[strspn(cursor, BLANKS)];
}

static bool read_header(Reader *reader) {
    char words[5][32];
    if (!fgets(reader->line, LONGEST_LINE, reader->stream) ||
        sscanf(reader->line, "%31s %31s %31s %31s %31s", words[0], words[1], words[2], words[3],
               words[4]) != LENGTH(words))
        return false;
    reader->is_sparse = strcasecmp(words[2], "coordinate") == 0;
    reader->is_complex = strcasecmp(words[3], "complex") == 0;
    reader->is_hermitian = strcasecmp(words[4], "hermitian") == 0;
    if (strcasecmp(words[4], "general") != 0)
        reader->mirror = strcasecmp(words[4], "skew-symmetric") == 0 ? -1 : 1;
    return strcasecmp(words[0], "%%MatrixMarket") == 0;
}

static bool read_entry(Reader *reader, int64_t i, int64_t j, int64_t n, Answer *answer) {
    double numbers[4] = {0};
    const int indices = reader->is_sparse ? 2 : 0;
    if (!read_numbers(reader, indices + 1 + reader->is_complex, numbers))
        return false;
    if (reader->is_sparse) {
        if (numbers[0] < 1 || numbers[0] > (double)n || numbers[1] < 1 ||
            numbers[1] > (double)answer->count)
            return false;
        i = (int64_t)numbers[0] - 1;
        j = (int64_t)numbers[1] - 1;
    }
    const double complex z = complex_of((rfeast_complex){numbers[indices], numbers[indices + 1]});
    answer->vectors[i + j * n] += z;
    if (reader->mirror != 0 && i != j)
        answer->vectors[j + i * n] += reader->mirror * (reader->is_hermitian ? conj(z) : z);
    return true;
}

static bool read_entries(Reader *reader, double entries, int64_t n, Answer *answer) {
    for (int64_t k = 0; reader->is_sparse && (double)k < entries; k++)
        if (!read_entry(reader, 0, 0, n, answer))
            return false;
    for (int64_t j = 0; !reader->is_sparse && j < answer->count; j++)
        for (int64_t i = reader->mirror != 0 ? j + (reader->mirror < 0) : 0; i < n; i++)
            if (!read_entry(reader, i, j, n, answer))
                return false;
    return true;
}

static char *read_block(Reader *reader, int64_t n, Answer *answer) {
    double shape[3] = {0};
    if (!read_header(reader) || !read_numbers(reader, 2 + reader->is_sparse, shape))
        return format_text("the vectors are not in a Matrix Market file");
    if (shape[0] != (double)n || shape[1] != (double)answer->count ||
        (reader->mirror != 0 && n != answer->count))
        return format_text("the vectors are %.15g by %.15g, not %lld by %lld", shape[0], shape[1],
                           (long long)n, (long long)answer->count);
    /* A solver must not be able to end the study by the size that it states. */
    answer->vectors = calloc((size_t)n * (size_t)answer->count, sizeof *answer->vectors);
    if (!answer->vectors)
        return format_text("the vectors do not fit into memory");
    if (!read_entries(reader, shape[2], n, answer))
        return format_text("an entry of the vectors is missing, malformed or not finite");
    for (int64_t j = 0; j < answer->count; j++) {
        double complex *x = answer->vectors + j * n;
        const double norm = cblas_dznrm2((int)n, x, 1);
        if (!isnormal(norm))
            return format_text("vector %lld has the norm %g", (long long)j + 1, norm);
        for (int64_t i = 0; i < n; i++)
            x[i] /= norm;
    }
    return NULL;
}

void answer_read_vectors(Answer *answer, const char *path, int64_t n) {
    if (answer->fault || answer->count == 0)
        return;
    struct stat status;
    const bool is_file = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    FILE *stream = is_file ? fopen(path, "r") : NULL;
    if (!stream) {
        answer->fault = format_text("it wrote no file of vectors");
        return;
    }
    answer->fault = read_block(&(Reader){.stream = stream}, n, answer);
    fclose(stream);
}
