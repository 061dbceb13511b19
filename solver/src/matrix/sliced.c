#include "matrix/sliced.h"

/* Rows are sorted by length within windows, which keep their neighbours in cache. Those with
 * LONGEST entries or more count as one length. */
enum { WINDOW = 512, LONGEST = 127 };

static const double MOST_PADDING = 1.5;

static int length_of(const Sparse *matrix, int row) {
    return row < 0 ? 0 : (int)(matrix->start[row + 1] - matrix->start[row]);
}

static void sort_window(const Sparse *matrix, int first, int *rows) {
    const int end = min_int(first + WINDOW, matrix->n);
    int places[LONGEST + 2] = {0};
    for (int i = first; i < end; i++)
        places[LONGEST + 1 - min_int(length_of(matrix, i), LONGEST)]++;
    for (int k = 0; k < LONGEST; k++)
        places[k + 1] += places[k];
    for (int i = first; i < end; i++)
        rows[first + places[LONGEST - min_int(length_of(matrix, i), LONGEST)]++] = i;
}

static void fill_slice(const Sliced *sliced, const Sparse *matrix, int64_t slice) {
    for (int lane = 0; lane < SLICE; lane++) {
        const int row = sliced->row[SLICE * slice + lane];
        int64_t to = sliced->start[slice] + lane;
        for (int j = 0; j < length_of(matrix, row); j++, to += SLICE) {
            sliced->column[to] = matrix->column[matrix->start[row] + j];
            sliced->values[to] = matrix->re[matrix->start[row] + j];
        }
        for (; to < sliced->start[slice + 1]; to += SLICE) {
            sliced->column[to] = 0;
            sliced->values[to] = 0;
        }
    }
}

bool sliced_create(Sliced *sliced, const Sparse *matrix, rfeast_error *error) {
    const int slices = (matrix->n + SLICE - 1) / SLICE;
    *sliced = (Sliced){.row = allocate_unset((int64_t)SLICE * slices, sizeof(int), error),
                       .start = allocate((int64_t)slices + 1, sizeof(int64_t), error)};
    if (!sliced->row || !sliced->start)
        return false;
    for (int first = 0; first < matrix->n; first += WINDOW)
        sort_window(matrix, first, sliced->row);
    for (int k = matrix->n; k < SLICE * slices; k++)
        sliced->row[k] = -1;
    for (int64_t slice = 0; slice < slices; slice++) {
        int longest = 0;
        for (int lane = 0; lane < SLICE; lane++)
            longest = max_int(longest, length_of(matrix, sliced->row[SLICE * slice + lane]));
        sliced->start[slice + 1] = sliced->start[slice] + (int64_t)SLICE * longest;
    }
    if ((double)sliced->start[slices] > MOST_PADDING * (double)matrix->start[matrix->n])
        return true;
    sliced->column = allocate_aligned(sliced->start[slices], sizeof *sliced->column, error);
    sliced->values = allocate_aligned(sliced->start[slices], sizeof *sliced->values, error);
    if (!sliced->column || !sliced->values)
        return false;
    for (int slice = 0; slice < slices; slice++)
        fill_slice(sliced, matrix, slice);
    sliced->slices = slices;
    return true;
}

void sliced_free(Sliced *sliced) {
    free(sliced->row);
    free(sliced->start);
    free(sliced->column);
    free(sliced->values);
    *sliced = (Sliced){0};
}
