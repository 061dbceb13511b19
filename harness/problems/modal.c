#include "problems/modal.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

enum { MOST_NEIGHBOURS = 27 };

/* The entries of M and K in one row. */
typedef struct {
    int count;
    int64_t columns[MOST_NEIGHBOURS];
    double entries[2][MOST_NEIGHBOURS];
} Row;

static double spacing(Box box, int axis, int64_t size) {
    static const double sides[] = {1, 1.1892, 1.3591};
    const int extra = box.ends == DIRICHLET ? 1 : box.has_elements ? -1 : 0;
    return (box.is_cube ? 1 : sides[axis % LENGTH(sides)]) / (double)(size + extra);
}

/* The mass and stiffness of one axis, between a point and the one `step` further. */
static void axis_entries(Box box, double h, int step, bool is_at_an_end, double entries[2]) {
    const double share = step == 0 && is_at_an_end && box.ends == NEUMANN ? 0.5 : 1;
    entries[0] = box.has_elements ? share * h * (step ? 1 : 4) / 6 : step == 0;
    entries[1] = share * (step ? -1 : 2) / (box.has_elements ? h : h * h);
}

static Row row_of(Box box, int64_t size, int64_t point) {
    Row row = {0};
    for (int neighbour = 0; neighbour < (int)lround(pow(3, box.axes)); neighbour++) {
        double mass = 1;
        double stiffness = 0;
        int64_t column = 0;
        int64_t stride = 1;
        bool exists = true;
        for (int axis = 0, code = neighbour; axis < box.axes; axis++, code /= 3, stride *= size) {
            const int step = code % 3 - 1;
            const int64_t place = point / stride % size;
            double entries[2];
            axis_entries(box, spacing(box, axis, size), step, place == 0 || place == size - 1,
                         entries);
            stiffness = stiffness * entries[0] + mass * entries[1];
            mass *= entries[0];
            exists &= box.ends == PERIODIC || (place + step >= 0 && place + step < size);
            column += stride * ((place + step + size) % size);
        }
        if (!exists || (mass == 0 && stiffness == 0))
            continue;
        row.columns[row.count] = column;
        row.entries[0][row.count] = mass;
        row.entries[1][row.count++] = stiffness;
    }
    return row;
}

static void add_block(Triplets *triplets, int fields, const double complex block[][MOST_FIELDS],
                      int64_t point, int64_t other, double factor) {
    for (int p = 0; p < fields && factor != 0; p++)
        for (int q = 0; q < fields; q++)
            if (block[p][q] != 0)
                add(triplets, fields * point + p, fields * other + q, factor * block[p][q]);
}

void modal_matrix(Triplets *triplets, const Model *model, int64_t size, bool is_b) {
    const Coupling *coupling = is_b ? &model->b : &model->a;
    if (size < 2)
        die("builtin:%s needs a size of at least 2", model->name);
    set_order(triplets, model->fields * pow((double)size, model->box.axes));
    for (int64_t point = 0; point < triplets->n / model->fields; point++) {
        const Row row = row_of(model->box, size, point);
        for (int k = 0; k < row.count; k++) {
            for (int power = 0; power < 2; power++)
                add_block(triplets, model->fields, (*coupling)[power], point, row.columns[k],
                          row.entries[power][k]);
            const Row next =
                model->box.has_elements ? (Row){0} : row_of(model->box, size, row.columns[k]);
            for (int j = 0; j < next.count; j++)
                add_block(triplets, model->fields, (*coupling)[2], point, next.columns[j],
                          row.entries[1][k] * next.entries[1][j]);
        }
    }
}

static double mode_of(Box box, int64_t size, int64_t index) {
    double mu = 0;
    for (int axis = 0; axis < box.axes; axis++, index /= size) {
        const double k = (double)(index % size);
        const double points = (double)size;
        const double angle = box.ends == PERIODIC    ? 2 * PI * k / points
                             : box.ends == DIRICHLET ? PI * (k + 1) / (points + 1)
                                                     : PI * k / (points - box.has_elements);
        mu += pow(2 * sin(angle / 2) / spacing(box, axis, size), 2) /
              (box.has_elements ? (2 + cos(angle)) / 3 : 1);
    }
    return mu;
}

static void solve_mode(double complex *values, const Model *model, double mu) {
    const int m = model->fields;
    double complex a[MOST_FIELDS * MOST_FIELDS] = {0};
    double complex b[MOST_FIELDS * MOST_FIELDS] = {0};
    double complex beta[MOST_FIELDS];
    for (int p = 0; p < m; p++)
        for (int q = 0; q < m; q++) {
            a[p + q * m] = model->a[0][p][q] + mu * (model->a[1][p][q] + mu * model->a[2][p][q]);
            b[p + q * m] = model->is_standard ? p == q : model->b[0][p][q] + mu * model->b[1][p][q];
        }
    const double negligible = 100 * DBL_EPSILON * LAPACKE_zlange(LAPACK_COL_MAJOR, 'M', m, m, b, m);
    const lapack_int info =
        LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'N', m, a, m, b, m, values, beta, NULL, 1, NULL, 1);
    if (info != 0)
        die("builtin:%s: LAPACK failed with info = %d", model->name, (int)info);
    for (int p = 0; p < m; p++)
        values[p] = cabs(beta[p]) > negligible ? values[p] / beta[p] : INFINITY;
}

void modal_spectrum(double complex *values, const Model *model, int64_t size) {
    for (int64_t mode = 0; mode < llround(pow((double)size, model->box.axes)); mode++)
        solve_mode(values + mode * model->fields, model, mode_of(model->box, size, mode));
}
