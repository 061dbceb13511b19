#include "files/mirror.h"

/* An assembly sums the two triangles in different orders, so they differ by rounding, relative to
 * the entry or to the diagonal from which it cancelled. This allows some thousand roundings, and is
 * a hundredth of the default tolerance. */
static const double AGREEMENT = 1e-12;

typedef struct {
    int64_t below, above;
    int64_t doubled;    /* entries whose mirror image is stored too */
    Entry first_double; /* of them */
    bool disagrees;     /* whether some entry is not the mirror image of its partner, or of 0 */
    Entry first_odd;
} Census;

static double complex mirror_value(Symmetry symmetry, double complex value) {
    if (symmetry == SYMMETRY_HERMITIAN)
        return conj(value);
    return symmetry == SYMMETRY_SKEW ? -value : value;
}

static double complex value_at(const Sparse *matrix, int row, int column) {
    const int64_t p = sparse_find(matrix, row, column);
    return p < 0 ? 0 : sparse_value(matrix, p);
}

static bool agrees(const Sparse *matrix, Entry entry, double complex image) {
    const double gap = cabs(entry.value - image);
    return gap <= AGREEMENT * cabs(entry.value) ||
           gap <= AGREEMENT * sqrt(cabs(value_at(matrix, entry.row, entry.row))) *
                      sqrt(cabs(value_at(matrix, entry.column, entry.column)));
}

static Census count_sides(const Sparse *matrix) {
    Census census = {0};
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            census.below += matrix->column[p] < i;
            census.above += matrix->column[p] > i;
        }
    return census;
}

static void compare_sides(const Sparse *matrix, Symmetry symmetry, Census *census) {
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const Entry entry = {i, matrix->column[p], sparse_value(matrix, p)};
            if (entry.column == i)
                continue;
            const double complex partner = value_at(matrix, entry.column, i);
            if (partner != 0 && census->doubled++ == 0)
                census->first_double = entry;
            if (!census->disagrees && !agrees(matrix, entry, mirror_value(symmetry, partner))) {
                census->disagrees = true;
                census->first_odd = entry;
            }
        }
}

static bool compress(Sparse *matrix, const Place *place, StoredMatrix *stored,
                     rfeast_error *error) {
    if (!stored_has_room_to_assemble(stored, place, error))
        return false;
    if (sparse_from_entries(matrix, stored->n, &stored->entries, error))
        return true;
    const rfeast_error cause = *error;
    return cause.code == RFEAST_ERROR_ARGUMENT && FAIL_AT(place, error, "%.200s", cause.message);
}

/* Each entry off the diagonal goes to both of its places, times `weight`. */
static bool reflect(Sparse *matrix, const Place *place, StoredMatrix *stored, double weight,
                    rfeast_error *error) {
    stored->entries.count = 0;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int j = matrix->column[p];
            const double complex value = (j == i ? 1 : weight) * sparse_value(matrix, p);
            const Entry image = {j, i, mirror_value(stored->symmetry, value)};
            if (!stored_append(stored, place, &stored->entries, (Entry){i, j, value}, error) ||
                (j != i && !stored_append(stored, place, &stored->entries, image, error)))
                return false;
        }
    sparse_free(matrix);
    return compress(matrix, place, stored, error);
}

/* An entry may lie in either triangle. If one lies in both, the file must hold the whole matrix. */
static bool complete_symmetric(Sparse *matrix, const Place *place, StoredMatrix *stored,
                               Census census, rfeast_error *error) {
    if (census.below > 0 && census.above > 0)
        compare_sides(matrix, stored->symmetry, &census);
    if (census.doubled == 0)
        return reflect(matrix, place, stored, 1, error);
    const int low = census.first_double.row + 1;
    const int high = census.first_double.column + 1;
    if (census.disagrees)
        return FAIL_AT(place, error,
                       "a symmetric file stores both (%d,%d) and (%d,%d), and its triangles "
                       "disagree at (%d,%d); keep one triangle, or declare the matrix general",
                       high, low, low, high, census.first_odd.row + 1, census.first_odd.column + 1);
    stored_warn(stored, place,
                "a symmetric file stores both (%d,%d) and (%d,%d); its two triangles agree, so "
                "each entry counts once",
                high, low, low, high);
    return reflect(matrix, place, stored, 0.5, error);
}

static bool complete_general(Sparse *matrix, const Place *place, StoredMatrix *stored,
                             Census census, rfeast_error *error) {
    const bool is_one_triangle = (census.below > 0) != (census.above > 0);
    if (is_one_triangle && stored->options->symmetric) {
        if (matrix->im)
            stored_warn(stored, place,
                        "the complex triangle is mirrored without conjugation; a Hermitian matrix "
                        "needs a Matrix Market banner that says hermitian");
        stored->symmetry = SYMMETRY_SYMMETRIC;
        return reflect(matrix, place, stored, 1, error);
    }
    if (is_one_triangle)
        stored_warn(stored, place,
                    "only one triangle, the %s, is stored; if it stands for a symmetric matrix, "
                    "give --symmetric, or symmetric=True in Python",
                    census.below > 0 ? "lower" : "upper");
    if (stored->options->symmetric)
        compare_sides(matrix, SYMMETRY_SYMMETRIC, &census);
    if (census.disagrees)
        stored_warn(stored, place,
                    "both triangles have entries, so nothing is mirrored; the matrix is not "
                    "symmetric at (%d,%d)",
                    census.first_odd.row + 1, census.first_odd.column + 1);
    return true;
}

bool mirror_assemble(Sparse *matrix, const char *name, StoredMatrix *stored, rfeast_error *error) {
    const Place place = {name, 0};
    if (!compress(matrix, &place, stored, error))
        return false;
    return stored->symmetry == SYMMETRY_GENERAL
               ? complete_general(matrix, &place, stored, count_sides(matrix), error)
               : complete_symmetric(matrix, &place, stored, count_sides(matrix), error);
}
