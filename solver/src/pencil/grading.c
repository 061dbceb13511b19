/* With D = exp(d), the entries m_ij and m_ji become equal if d_i - d_j = log(m_ij / m_ji) / 2.
 * These equations are solved in least squares, with the weights sqrt(m_ij m_ji), which no
 * similarity changes. A breadth-first pass gives the slow part of d, and conjugate gradients smooth
 * it. */
#include "pencil/equilibrate.h"

enum { SMOOTHING_STEPS = 60 };

/* The ranges of d that are worth taking out, and that squares of the scaled vectors can bear. */
static const double LEAST_RANGE = 10;
static const double MOST_RANGE = 250;

/* A link of less weight leaves the two sides free. */
static const double LEAST_WEIGHT = 1e-60;

/* On the pattern of `sizes`. An entry without a mirror has no weight. */
typedef struct {
    const Sparse *sizes;
    double *weight, *gap;
} Links;

static void find_links(const Links *links, const double *rows, const double *columns, int *passed) {
    const Sparse *m = links->sizes;
    for (int i = 0; i < m->n; i++)
        for (int64_t p = m->start[i]; m->column[p] < i; p++) {
            /* Rows come in order, so the search for the mirror goes on where it last stopped. */
            const int j = m->column[p];
            int64_t q = m->start[j] + passed[j];
            while (q + 1 < m->start[j + 1] && m->column[q] < i)
                q++;
            passed[j] = (int)(q - m->start[j]);
            const double own = m->re[p] * rows[i] * columns[j];
            const double mirror = m->column[q] == i ? m->re[q] * rows[j] * columns[i] : 0;
            if (!(own * mirror > LEAST_WEIGHT * LEAST_WEIGHT))
                continue;
            links->weight[p] = links->weight[q] = sqrt(own * mirror);
            links->gap[p] = log(own / mirror) / 2;
            links->gap[q] = -links->gap[p];
        }
}

/* Each unknown takes the mean of what its settled neighbours imply. `queue` has size n, and `stage`
 * is zeroed: 1 is queued and 2 is settled. */
static void spread(const Links *links, int *queue, int *stage, double *d) {
    const Sparse *m = links->sizes;
    for (int next = 0, end = 0, root = 0; next < m->n; next++) {
        if (next == end) {
            while (stage[root])
                root++;
            queue[end++] = root;
        }
        const int i = queue[next];
        double sum = 0;
        double weights = 0;
        stage[i] = 2;
        for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
            const int j = m->column[p];
            if (stage[j] == 2) {
                sum += links->weight[p] * (d[j] + links->gap[p]);
                weights += links->weight[p];
            } else if (stage[j] == 0 && links->weight[p] > 0) {
                stage[j] = 1;
                queue[end++] = j;
            }
        }
        d[i] = weights > 0 ? sum / weights : 0;
    }
}

/* y_i = sum_j w_ij (x_i - x_j - gap_factor gap_ij) / sum_j w_ij. Returns sum_i w_i z_i y_i, which
 * is the inner product under which that operator is symmetric. */
static double apply(const Links *links, const double *x, double gap_factor, const double *z,
                    double *y) {
    const Sparse *m = links->sizes;
    double product = 0;
    for (int i = 0; i < m->n; i++) {
        double sum = 0;
        double weights = 0;
        for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
            sum += links->weight[p] * (x[i] - x[m->column[p]] - gap_factor * links->gap[p]);
            weights += links->weight[p];
        }
        y[i] = weights > 0 ? sum / weights : 0;
        product += z[i] * sum;
    }
    return product;
}

/* `work` has size 3n and is zeroed. */
static void smooth(const Links *links, double *d, double *work) {
    const int64_t n = links->sizes->n;
    double *gradient = work;
    double *direction = work + n;
    double *image = work + 2 * n;
    double before = INFINITY;
    for (int step = 0; step < SMOOTHING_STEPS; step++) {
        const double length = apply(links, d, 1, gradient, gradient);
        for (int64_t i = 0; i < n; i++)
            direction[i] = gradient[i] + length / before * direction[i];
        const double curvature = apply(links, direction, 0, direction, image);
        if (!(length > 1e-20 && curvature > 0))
            return;
        for (int64_t i = 0; i < n; i++)
            d[i] -= length / curvature * direction[i];
        before = length;
    }
}

/* Centres d, and returns its range. */
static double centre(int n, double *d) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < n; i++) {
        low = d[i] < low ? d[i] : low;
        high = d[i] > high ? d[i] : high;
    }
    for (int i = 0; i < n; i++)
        d[i] -= (low + high) / 2;
    return high - low;
}

/* Turns d into D, and says whether the similarity lowers the sum of all entries. */
static bool improves(const Sparse *m, const double *rows, const double *columns, double *d) {
    double change = 0;
    for (int i = 0; i < m->n; i++)
        d[i] = exp(d[i]);
    for (int i = 0; i < m->n; i++)
        for (int64_t p = m->start[i]; p < m->start[i + 1]; p++)
            change += m->re[p] * rows[i] * columns[m->column[p]] * (d[m->column[p]] / d[i] - 1);
    return change < 0;
}

bool remove_grading(const Sparse *sizes, double *rows, double *columns, bool *has_changed,
                    rfeast_error *error) {
    const int n = sizes->n;
    const int64_t count = sizes->start[n];
    int *integers = allocate(3 * (int64_t)n, sizeof *integers, error);
    double *d = allocate(4 * (int64_t)n + 2 * count, sizeof *d, error);
    const bool ok = integers && d;
    if (ok) {
        const Links links = {sizes, d + 4 * (int64_t)n, d + 4 * (int64_t)n + count};
        find_links(&links, rows, columns, integers);
        spread(&links, integers + n, integers + 2 * (int64_t)n, d);
        if (centre(n, d) > LEAST_RANGE)
            smooth(&links, d, d + n);
        const double range = centre(n, d);
        *has_changed =
            range > LEAST_RANGE && range < MOST_RANGE && improves(sizes, rows, columns, d);
        for (int i = 0; i < n && *has_changed; i++) {
            rows[i] /= d[i];
            columns[i] *= d[i];
        }
    }
    free(integers);
    free(d);
    return ok;
}
