#include "frontal/forecast.h"

#include "frontal/tree.h"

/* Nested dissection of a square or a cube with a separator of s nodes takes about so many times s^3
 * multiplications, and so many times s^2 entries beside a few times the matrix's own. */
static const double SEPARATOR_MULTIPLICATIONS = 5;
static const double SEPARATOR_ENTRIES = 10;
static const double LOCAL_FILL = 3;

/* A row with more than this times sqrt(n) entries is ordered last, as in AMD, and links nothing. */
static const double DENSE_ROW = 10;

/* Each piece has twice the unknowns of the one before. */
enum { FIRST_PIECE = 4000 };

static int64_t degree_of(const Sparse *matrix, int row) {
    return matrix->start[row + 1] - matrix->start[row];
}

/* A corner, on a mesh. */
static int least_linked(const Sparse *matrix) {
    int best = 0;
    for (int i = 1; i < matrix->n; i++)
        if (degree_of(matrix, i) > 1 &&
            (degree_of(matrix, i) < degree_of(matrix, best) || degree_of(matrix, best) <= 1))
            best = i;
    return best;
}

/* Creates the unknowns in the order of the search, and then each one's place in it, from 1. */
static int *search(const Sparse *matrix, int *depth, int *width, rfeast_error *error) {
    const int n = matrix->n;
    const double densest = DENSE_ROW * sqrt(n);
    int *order = allocate(2 * (int64_t)n, sizeof *order, error);
    *depth = *width = 0;
    for (int k = -1, done = 0, count = 0; order && count < n; k++) {
        int *place = order + n;
        const int root = k < 0 ? least_linked(matrix) : k;
        if (place[root])
            continue;
        order[count++] = root;
        place[root] = count;
        for (int level = 1; done < count; level++) {
            *depth = max_int(*depth, level);
            *width = max_int(*width, count - done);
            for (const int end = count; done < end; done++) {
                const int i = order[done];
                const int64_t last =
                    (double)degree_of(matrix, i) > densest ? 0 : matrix->start[i + 1];
                for (int64_t p = matrix->start[i]; p < last && count < n; p++)
                    if (!place[matrix->column[p]]) {
                        order[count++] = matrix->column[p];
                        place[matrix->column[p]] = count;
                    }
            }
        }
    }
    return order;
}

bool forecast_by_levels(const Sparse *matrix, Fill *fill, rfeast_error *error) {
    const double n = matrix->n;
    const double stored = (double)matrix->start[matrix->n];
    int width = 0;
    *fill = (Fill){0};
    int *order = search(matrix, &fill->depth, &width, error);
    const bool ok = order != NULL;
    fill->entries = fmin(n * n / 2, LOCAL_FILL * stored + SEPARATOR_ENTRIES * width * width);
    fill->multiplications = fmin(n * n * n / 6, fmax(SEPARATOR_MULTIPLICATIONS * pow(width, 3),
                                                     fill->entries * fill->entries / n));
    free(order);
    return ok;
}

/* The pattern among the unknowns with a place up to `count`, which `index` numbers in their order.
 */
static bool copy_piece(Sparse *piece, const Sparse *matrix, const int *place, const int *index,
                       int count, rfeast_error *error) {
    int64_t most = 0;
    for (int i = 0; i < matrix->n; i++)
        most += place[i] <= count ? degree_of(matrix, i) : 0;
    *piece = (Sparse){.n = count,
                      .start = allocate((int64_t)count + 1, sizeof *piece->start, error),
                      .column = allocate_unset(most, sizeof *piece->column, error)};
    if (!piece->start || !piece->column)
        return false;
    int64_t next = 0;
    for (int i = 0; i < matrix->n; i++) {
        if (place[i] > count)
            continue;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            if (place[matrix->column[p]] <= count)
                piece->column[next++] = index[matrix->column[p]];
        piece->start[index[i] + 1] = next;
    }
    return true;
}

static bool order_piece(const Sparse matrices[2], const int *place, int *index, int count,
                        Fill *fill, rfeast_error *error) {
    Sparse pieces[2] = {{0}};
    for (int i = 0, next = 0; i < matrices->n; i++)
        index[i] = place[i] <= count ? next++ : -1;
    const bool ok = copy_piece(&pieces[0], &matrices[0], place, index, count, error) &&
                    copy_piece(&pieces[1], &matrices[1], place, index, count, error) &&
                    tree_predict(pieces, &fill->entries, &fill->multiplications, error);
    fill->is_whole = count == matrices->n;
    sparse_free(&pieces[0]);
    sparse_free(&pieces[1]);
    return ok;
}

bool forecast_by_ordering(const Sparse matrices[2], double limit, Fill *fill, rfeast_error *error) {
    const int n = matrices->n;
    int width = 0;
    int halvings = 0;
    *fill = (Fill){0};
    int *order = search(matrices, &fill->depth, &width, error);
    bool ok = order != NULL;
    while (n >> (halvings + 1) >= FIRST_PIECE)
        halvings++;
    for (; halvings >= 0 && ok && fill->multiplications <= limit; halvings--)
        ok = order_piece(matrices, order + n, order, n >> halvings, fill, error);
    free(order);
    return ok;
}
