#include "subspace/arnoldi.h"

#include "subspace/gram_schmidt.h"

bool arnoldi_create(Arnoldi *arnoldi, Filter *filter, bool uses_b, int lanes, rfeast_error *error) {
    const Pencil *pencil = filter->pencil;
    const bool is_complex = filter_is_complex(filter);
    *arnoldi = (Arnoldi){.filter = filter, .uses_b = uses_b, .lanes = lanes};
    return narrow_create(&arnoldi->next, pencil->kernel->narrow, pencil->n, is_complex, error) &&
           narrow_create(&arnoldi->work, pencil->kernel->narrow, pencil->n, is_complex, error);
}

void arnoldi_free(Arnoldi *arnoldi) {
    block_free(&arnoldi->v);
    block_free(&arnoldi->h);
    narrow_free(&arnoldi->next);
    narrow_free(&arnoldi->work);
}

bool arnoldi_reserve(Arnoldi *arnoldi, int columns, rfeast_error *error) {
    const int used = arnoldi->size + arnoldi->width;
    const bool is_complex = arnoldi->work.is_complex;
    Block v = {0};
    Block h = {0};
    bool ok = true;
    if (columns > arnoldi->v.columns) {
        ok = block_create(&v, arnoldi->work.rows, 4 * columns, is_complex, error);
        for (int j = 0; j < used && ok; j++) {
            block_copy(block_columns(arnoldi->v, j, 1), block_columns(v, j, 1));
            block_release(block_columns(arnoldi->v, 0, j + 1));
        }
        if (ok)
            block_swap(&arnoldi->v, &v);
    }
    const bool widens_h = columns > arnoldi->h.columns;
    ok = ok && (!widens_h || block_create(&h, columns, columns, is_complex, error));
    if (ok && widens_h) {
        block_zero(h);
        if (arnoldi->size > 0)
            block_copy(block_rows(block_columns(arnoldi->h, 0, arnoldi->size), 0, used), h);
        block_swap(&arnoldi->h, &h);
    }
    block_free(&v);
    block_free(&h);
    return ok;
}

/* Makes V+, `width` and `next` from `work`. */
static bool extend(Arnoldi *arnoldi, int near, bool has_recurrence, Block coordinates,
                   rfeast_error *error) {
    double mark = clock_seconds();
    NextBlock block = {.v = arnoldi->v,
                       .size = arnoldi->size,
                       .x = arnoldi->work,
                       .metric = arnoldi->uses_b ? arnoldi->filter : NULL,
                       .dual = arnoldi->next,
                       .has_recurrence = has_recurrence};
    const bool ok = gram_schmidt(&block, near, coordinates, error) &&
                    (arnoldi->uses_b || shift_invert_multiply(arnoldi->filter, MATRIX_B, block.x,
                                                              arnoldi->next, error));
    arnoldi->width = block.width;
    clock_lap(&mark, &arnoldi->filter->statistics->seconds_project);
    return ok;
}

bool arnoldi_begin(Arnoldi *arnoldi, Block *coordinates, rfeast_error *error) {
    block_zero(arnoldi_c(arnoldi));
    arnoldi->coupled = arnoldi->size;
    const bool ok = block_create(coordinates, arnoldi->size + arnoldi->lanes, arnoldi->lanes,
                                 arnoldi->work.is_complex, error) &&
                    extend(arnoldi, 0, false, *coordinates, error);
    coordinates->rows = arnoldi->size + arnoldi->width;
    return ok;
}

/* The Lanczos coefficients of S V+, which is in `work`: C^H by symmetry, and (B V+)^H S V+. */
static bool find_recurrence(const Arnoldi *arnoldi, Block coordinates, rfeast_error *error) {
    const Block c = arnoldi_c(arnoldi);
    for (int lane = 0; lane < c.rows; lane++)
        for (int k = arnoldi->coupled; k < c.columns; k++)
            block_set(coordinates, k, lane, conj(block_get(c, lane, k)));
    return narrow_gram(arnoldi->next, arnoldi->work, block_rows(coordinates, c.columns, c.rows),
                       error);
}

bool arnoldi_step(Arnoldi *arnoldi, rfeast_error *error) {
    const int first = arnoldi->size;
    const int width = arnoldi->width;
    const int coupled = arnoldi->coupled;
    const Block coordinates = block_part(arnoldi->h, 0, first, first + 2 * width, width);
    if (!shift_invert_solve(arnoldi->filter, arnoldi->next, arnoldi->work, error) ||
        (arnoldi->uses_b && !find_recurrence(arnoldi, coordinates, error)))
        return false;
    arnoldi->size += width;
    arnoldi->coupled = first;
    return extend(arnoldi, coupled, arnoldi->uses_b, coordinates, error);
}

bool arnoldi_truncate(Arnoldi *arnoldi, const SchurForm *form, int kept, bool releases,
                      rfeast_error *error) {
    const int size = arnoldi->size;
    const Block z = block_columns(form->z, 0, kept);
    Block c = {0};
    const bool ok = block_create(&c, arnoldi->width, kept, z.is_complex, error) &&
                    block_rotate(block_columns(arnoldi->v, 0, size), z, error);
    if (ok) {
        block_multiply(1, arnoldi_c(arnoldi), z, 0, c);
        for (int j = 0; j < arnoldi->width && kept < size; j++)
            block_copy(block_columns(arnoldi->v, size + j, 1),
                       block_columns(arnoldi->v, kept + j, 1));
        if (releases && is_worth_releasing(8.0 * arnoldi->v.rows * size)) {
            block_release(block_columns(arnoldi->v, kept + arnoldi->width, size - kept));
            block_release(narrow_transpose(arnoldi->work));
        }
        arnoldi->size = kept;
        arnoldi->coupled = 0;
        block_zero(arnoldi->h);
        block_copy(block_rows(block_columns(form->t, 0, kept), 0, kept), arnoldi_h(arnoldi));
        block_copy(c, arnoldi_c(arnoldi));
    }
    block_free(&c);
    return ok;
}

/* Creates random coordinates u in those Schur vectors, and beside them H u over C u. */
static bool draw_sums(const Arnoldi *arnoldi, const SchurForm *form, int first, Random *random,
                      Block *sums, rfeast_error *error) {
    const int size = arnoldi->size;
    const int lanes = arnoldi->lanes;
    Block small = {0};
    const bool ok = block_create(&small, size, 2 * lanes, form->t.is_complex, error) &&
                    block_create(sums, size + arnoldi->width, 2 * lanes, form->t.is_complex, error);
    if (ok) {
        const Block drawn = block_columns(small, 0, lanes);
        block_zero(*sums);
        block_random(drawn, random);
        block_zero(block_rows(drawn, 0, first));
        block_multiply(1, form->t, drawn, 0, block_columns(small, lanes, lanes));
        block_multiply(1, form->z, small, 0, block_rows(*sums, 0, size));
        block_multiply(1, arnoldi_c(arnoldi), block_rows(block_columns(*sums, 0, lanes), 0, size),
                       0, block_rows(block_columns(*sums, lanes, lanes), size, arnoldi->width));
    }
    block_free(&small);
    return ok;
}

/* x = -[V, V+] coordinates */
static bool lift(const Arnoldi *arnoldi, Block coordinates, Narrow x, rfeast_error *error) {
    narrow_zero(x);
    return narrow_subtract(block_columns(arnoldi->v, 0, coordinates.rows), coordinates, x, error);
}

bool arnoldi_measure_error(Arnoldi *arnoldi, const SchurForm *form, int first, Random *random,
                           double *size, rfeast_error *error) {
    const int lanes = arnoldi->lanes;
    const Narrow x = arnoldi->work;
    Block sums = {0};
    Narrow rest = {0};
    *size = 0;
    if (first == arnoldi->size)
        return true;
    bool ok = draw_sums(arnoldi, form, first, random, &sums, error) &&
              narrow_create(&rest, x.kernel, x.rows, x.is_complex, error) &&
              lift(arnoldi, block_columns(sums, 0, lanes), x, error) &&
              shift_invert_multiply(arnoldi->filter, MATRIX_B, x, rest, error) &&
              lift(arnoldi, block_columns(sums, lanes, lanes), x, error) &&
              shift_invert_residual(arnoldi->filter, x, rest, arnoldi->next, error);
    if (ok) {
        *size = narrow_norm(rest) / sqrt((double)lanes * (arnoldi->size - first));
        narrow_pack(block_columns(arnoldi->v, arnoldi->size, arnoldi->width), x);
        ok = shift_invert_multiply(arnoldi->filter, MATRIX_B, x, arnoldi->next, error);
    }
    block_free(&sums);
    narrow_free(&rest);
    return ok;
}
