#include "verify/witness.h"

bool witness_create(Witness *witness, const ScaledSum *scaled, bool is_complex, int probes,
                    uint64_t seed, rfeast_error *error) {
    *witness = (Witness){.scaled = scaled,
                         .lanes = narrow_lanes(is_complex),
                         .random = random_start(seed, STREAM_PROBES)};
    if (!narrow_create(&witness->omega, scaled->kernel->narrow, scaled->sum->n, false, error))
        return false;
    Random random = random_start(seed, STREAM_WITNESS);
    narrow_random(witness->omega, NARROW, &random);
    narrow_add(1 / sqrt(NARROW), witness->omega, 0, witness->omega);
    witness->omega.is_complex = is_complex;
    return block_create(&witness->of_probes, witness->lanes, probes, is_complex, error);
}

void witness_free(Witness *witness) {
    narrow_free(&witness->omega);
    block_free(&witness->of_probes);
    block_free(&witness->of_basis);
}

bool witness_draw(Witness *witness, int first, int lanes, Narrow p, rfeast_error *error) {
    double room[2 * NARROW * NARROW];
    const Block gram = {witness->lanes, witness->lanes, NARROW, p.is_complex, room};
    narrow_random(p, lanes, &witness->random);
    if (!narrow_gram(witness->omega, p, gram, error))
        return false;
    block_copy(block_columns(gram, 0, lanes), block_columns(witness->of_probes, first, lanes));
    return true;
}

static bool multiply_adjoint(const Witness *witness, int term, Narrow image, rfeast_error *error) {
    const Sparse *matrix = &witness->scaled->matrices[term];
    Sparse adjoint = {0};
    const bool is_hermitian = witness->scaled->sum->is_hermitian;
    const bool ok = is_hermitian || sparse_adjoint(&adjoint, matrix, error);
    if (ok)
        narrow_multiply(is_hermitian ? matrix : &adjoint, witness->omega, image);
    sparse_free(&adjoint);
    return ok;
}

bool witness_update(Witness *witness, Block q, rfeast_error *error) {
    const Narrow omega = witness->omega;
    const int terms = witness->scaled->count;
    const Block fresh = block_columns(q, witness->seen, q.columns - witness->seen);
    Narrow image = {0};
    if (fresh.columns == 0)
        return true;
    bool ok = block_grow(&witness->of_basis, q.columns, (terms + 1) * witness->lanes, q.is_complex,
                         error) &&
              narrow_create(&image, omega.kernel, omega.rows, omega.is_complex, error);
    for (int term = -1; term < terms && ok; term++) {
        const Block own =
            block_columns(witness->of_basis, (term + 1) * witness->lanes, witness->lanes);
        ok = (term < 0 || multiply_adjoint(witness, term, image, error)) &&
             narrow_project(fresh, term < 0 ? omega : image,
                            block_rows(own, witness->seen, fresh.columns), error);
    }
    witness->seen = q.columns;
    narrow_free(&image);
    return ok;
}

double witness_norm(const Witness *witness, Block images, const double complex *weights,
                    bool is_residual) {
    double squares = 0;
    for (int j = 0; j < images.columns; j++)
        for (int i = 0; i < witness->lanes; i++) {
            double complex entry = is_residual ? -block_get(witness->of_probes, i, j) : 0;
            for (int k = 0; k < witness->scaled->count; k++)
                entry += weights[k] * block_get(witness_part(witness, images, k), i, j);
            squares += squared_modulus(entry);
        }
    return isnan(squares) ? INFINITY : sqrt(squares);
}
