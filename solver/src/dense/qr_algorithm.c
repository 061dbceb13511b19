#include "dense/qr_algorithm.h"

#include "dense/dense_kernel.h"
#include "dense/hessenberg.h"
#include "dense/lapack_call.h"
#include "dense/schur_form.h"
#include "dense/window.h"
#include "support/subnormal.h"

#include <float.h>

/* These were chosen on random matrices and on projected problems, of order 70 to 450. A sweep has
 * one bulge for every ROWS_PER_BULGE rows, within limits. Its windows have twice the rows of its
 * bulges, and a block that fits one is finished there. */
enum { ROWS_PER_BULGE = 36, LEAST_BULGES = 5, DEFLATION_ROWS_PER_BULGE = 4 };

/* If this part of the deflation window has converged, the next window needs no sweep first. */
static const double SKIPPING_PART = 0.2;

/* Past so many sweeps without a deflation, LAPACK takes over with its exceptional shifts. */
enum { MOST_IDLE_SWEEPS = 8 };

typedef struct {
    Window window;
    int most_bulges, window_order, deflation_order;
    int first, last; /* the unreduced block in hand */
    int shift_count;
    double complex shifts[2 * MOST_BULGES + 2];
    bool has_failed;
} Iteration;

/* A real matrix needs its real shifts in pairs, so a single one waits at the end of the list. */
static void add_shifts(Iteration *iteration, Block h, int first, int count) {
    double complex *end = iteration->shifts + iteration->shift_count;
    if (count == 2 && iteration->shift_count % 2 == 1) {
        end[1] = end[-1];
        end--;
    }
    for (int k = 0; k < count; k++)
        end[k] = schur_value(h, first + k);
    iteration->shift_count += count;
}

/* Puts the spike, which is the similarity's image of the entry left of the window, in the window's
 * first column, and reduces the first `kept` rows to Hessenberg form again. */
static void restore_hessenberg(const Window *window, double complex coupling, int kept) {
    for (int i = 1; i < window->h.rows; i++)
        block_set(window->h, i, 0, i < kept ? coupling * conj(block_get(window->u, 1, i)) : 0);
    hessenberg_reduce_corner(window->h, kept, window->u, window->spare.data);
}

/* Finds eigenvalues of a trailing window from its last row up. Those whose entries in the spike are
 * negligible have converged. There is no reordering, so the first large entry ends that, and the
 * next eigenvalues are the shifts. Unless the window is the whole
 * block, it has one row more, so as to hold the spike. Returns how many it has deflated. */
static int deflate(Iteration *iteration) {
    Window *window = &iteration->window;
    const int size = iteration->last - iteration->first + 1;
    const bool has_spike = size > iteration->window_order;
    const int top = has_spike ? 1 : 0;
    const int order = has_spike ? iteration->deflation_order + 1 : size;
    window_open(window, iteration->last + 1 - order, order);
    const double complex coupling = has_spike ? block_get(window->h, 1, 0) : 0;
    int kept = order;
    iteration->shift_count = 0;
    for (int end = order; end > top && iteration->shift_count < 2 * iteration->most_bulges;) {
        const int count = window_converge(window, top, end - 1);
        iteration->has_failed = count == 0;
        if (iteration->has_failed)
            return 0;
        end -= count;
        double spike = 0;
        for (int k = end; k < end + count && has_spike; k++)
            spike =
                fmax(spike, rough_modulus(coupling) * rough_modulus(block_get(window->u, 1, k)));
        if (kept == end + count &&
            spike <= DBL_EPSILON * rough_modulus(schur_value(window->h, end)))
            kept = end;
        else
            add_shifts(iteration, window->h, end, count);
    }
    if (kept < order && has_spike)
        restore_hessenberg(window, coupling, kept);
    if (kept < order)
        window_commit(window);
    return order - kept;
}

/* Each window advances the chain of bulges by about the chain's own length. */
static void sweep(Iteration *iteration) {
    const int first = iteration->first;
    const int last = iteration->last;
    const int bulges = min_int(iteration->shift_count / 2, iteration->most_bulges);
    const int trail = BULGE_ROWS * (bulges - 1);
    const int steps = last - first + trail;
    Window *window = &iteration->window;
    for (int begin = 0; begin < steps && bulges > 0;) {
        const int corner = max_int(first, first + begin - trail - 1);
        const int order = min_int(iteration->window_order, last + 1 - corner);
        const int end = corner + order > last ? steps : corner + order - BULGE_ROWS - first;
        window_open(window, corner, order);
        dense_kernel()->chase(&(Chase){window->h, window->u, first - corner, last - corner, begin,
                                       end, bulges, iteration->shifts});
        window_commit(window);
        begin = end;
    }
}

static void iterate(Iteration *iteration) {
    const Block h = iteration->window.matrix;
    for (int idle = 0; iteration->last >= 0 && !iteration->has_failed;) {
        iteration->first = iteration->last;
        while (iteration->first > 0 && !subdiagonal_is_negligible(h, iteration->first))
            iteration->first--;
        if (iteration->first > 0)
            block_set(h, iteration->first, iteration->first - 1, 0);
        const int deflated = iteration->first == iteration->last ? 1 : deflate(iteration);
        iteration->last -= deflated;
        idle = deflated > 0 ? 0 : idle + 1;
        iteration->has_failed |= idle > MOST_IDLE_SWEEPS;
        if (!iteration->has_failed && deflated < SKIPPING_PART * iteration->deflation_order &&
            iteration->last - iteration->first >= iteration->window_order)
            sweep(iteration);
    }
}

static bool finish_by_lapack(Block h, Block z, rfeast_error *error) {
    const int n = h.rows;
    double *values = allocate(2 * (int64_t)n, sizeof *values, error);
    LapackCall call = lapack_call("xHSEQR");
    while (values && lapack_next(&call, error))
        call.info =
            h.is_complex
                ? LAPACKE_zhseqr_work(LAPACK_COL_MAJOR, 'S', 'V', n, 1, n, as_complex(h.data),
                                      h.stride, as_complex(values), as_complex(z.data), z.stride,
                                      call.work, call.size)
                : LAPACKE_dhseqr_work(LAPACK_COL_MAJOR, 'S', 'V', n, 1, n, h.data, h.stride, values,
                                      values + n, z.data, z.stride, call.work, call.size);
    const bool ok = values && call.ok;
    free(values);
    return ok;
}

bool qr_algorithm(Block t, Block z, rfeast_error *error) {
    const int n = t.rows;
    const int bulges = max_int(LEAST_BULGES, min_int(n / ROWS_PER_BULGE, MOST_BULGES));
    Iteration iteration = {.most_bulges = bulges,
                           .window_order = 2 * BULGE_ROWS * bulges,
                           .deflation_order = DEFLATION_ROWS_PER_BULGE * bulges,
                           .last = n - 1};
    const double scale = block_unit_scale(t);
    block_scale(scale, t);
    if (!isfinite(block_norm(t)))
        return FAIL(error, RFEAST_ERROR_NUMERICAL, "the projected problem overflowed");
    const unsigned mode = subnormal_flush();
    bool ok = hessenberg_reduce(t, z, error) &&
              window_create(&iteration.window, t, z, min_int(iteration.window_order, n), error);
    if (ok)
        iterate(&iteration);
    subnormal_restore(mode);
    window_free(&iteration.window);
    ok = ok && (!iteration.has_failed || finish_by_lapack(t, z, error));
    block_scale(1 / scale, t);
    return ok;
}
