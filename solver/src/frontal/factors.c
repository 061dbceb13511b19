#include "frontal/factors.h"

#include "frontal/assemble.h"
#include "support/subnormal.h"

#include <string.h>

/* A domain's first chunk has the predicted size. Pivots that are put off take further ones, of this
 * part of that. */
enum { CHUNKS_PER_PREDICTION = 8 };

/* Beside a front lie its own complement and those that wait, which on meshes come to about as much.
 */
static const double FRONTS_AT_PEAK = 2;

/* Multipliers above 1 can compound along a chain of unknowns, as in a periodic upwind difference.
 * An L U whose entries outgrow the matrix's by this factor is made again, in up to ATTEMPTS ways,
 * since its backward error would come near the default tolerance. */
static const double MOST_GROWTH = 1e5;
enum { ATTEMPTS = 3 };

struct Chunk {
    Chunk *former;
    int64_t size, used;
    double data[];
};

/* One for each domain, and one for the top. */
typedef struct {
    int64_t predicted, doubles, entries;
    int negatives;
    double largest;
    bool is_singular;
} Tally;

typedef struct {
    Factors *factors;
    Assembly assembly;
    double most_doubles;
    _Atomic int64_t
        doubles; /* in all domains, since the pivots that are put off gather at the top */
    Tally tallies[MOST_DOMAINS + 1];
} Job;

static int64_t doubles_of(int pivots, int order, bool is_complex, bool is_hermitian) {
    const int64_t parts = is_complex ? 2 : 1;
    const int64_t triangle = parts * front_entries(pivots, order) + (order + 1) / 2;
    return (is_hermitian ? 1 : 2) * triangle + 2 * parts * pivots;
}

static int64_t predict_doubles(const Tree *tree, int begin, int end, bool is_complex,
                               bool is_hermitian) {
    int64_t sum = 0;
    for (int f = begin; f < end; f++)
        sum += doubles_of(tree_pivots(tree, f), tree_pivots(tree, f) + tree_border(tree, f),
                          is_complex, is_hermitian);
    return sum;
}

static double list_bytes(const Tree *tree) {
    return (double)sizeof(FrontFactors) * tree->fronts + 2.0 * sizeof(int) * tree->n;
}

double factors_predict_bytes(const Tree *tree, bool is_complex, bool is_hermitian) {
    return 8 * (double)predict_doubles(tree, 0, tree->fronts, is_complex, is_hermitian) +
           list_bytes(tree);
}

double factors_predict_transient(const Tree *tree, bool is_complex) {
    return FRONTS_AT_PEAK * (is_complex ? 16 : 8) * pow(tree->largest_front, 2);
}

static double *take(Job *job, int domain, int64_t count, rfeast_error *error) {
    Chunk **last = &job->factors->chunks[domain];
    Tally *tally = &job->tallies[domain];
    if (!*last || (*last)->used + count > (*last)->size) {
        const int64_t usual = tally->predicted / (*last ? CHUNKS_PER_PREDICTION : 1);
        const int64_t size = usual > count ? usual : count;
        Chunk *chunk = allocate_aligned(size + (int64_t)(sizeof *chunk / sizeof(double)),
                                        sizeof(double), error);
        if (!chunk)
            return NULL;
        *chunk = (Chunk){*last, size, 0};
        *last = chunk;
    }
    tally->doubles += count;
    (*last)->used += count;
    return (*last)->data + (*last)->used - count;
}

static void store_lower(const Front *front, double *to) {
    const Block a = front->matrix;
    const int width = narrow_lanes(a.is_complex);
    for (int first = 0; first < front->pivots; first += width)
        for (int i = first + 1; i < a.rows; i++) {
            const int count = min_int(min_int(width, front->pivots - first), i - first);
            const double *from = block_at(a, i, first);
            for (int64_t j = 0; j < count && !a.is_complex; j++)
                *to++ = from[j * a.stride];
            for (int64_t j = 0; j < count && a.is_complex; j++) {
                *to++ = from[2 * j * a.stride];
                *to++ = from[2 * j * a.stride + 1];
            }
        }
}

/* The front holds D U. */
static void store_upper(const Front *front, double *to) {
    const Block a = front->matrix;
    const Block inverses = {2, front->pivots, 2, a.is_complex, front->inverse};
    const int width = narrow_lanes(a.is_complex);
    for (int first = 0; first < front->pivots; first += width)
        for (int i = first + 1; i < a.rows; i++) {
            const int end = min_int(min_int(first + width, front->pivots), i);
            const double *from = block_at(a, 0, i);
            for (int64_t j = first; j < end && !a.is_complex; j++)
                *to++ = from[j] * front->inverse[2 * j];
            for (int j = first; j < end && a.is_complex; j++) {
                const double complex entry = block_get(a, j, i) * block_get(inverses, 0, j);
                *to++ = creal(entry);
                *to++ = -cimag(entry);
            }
        }
}

static bool store(Job *job, int domain, int index, const Front *front, rfeast_error *error) {
    const int order = front->matrix.rows;
    const int64_t parts = block_parts(front->matrix);
    const int64_t entries = front_entries(front->pivots, order);
    const int64_t triangle = parts * entries + (order + 1) / 2;
    Tally *tally = &job->tallies[domain];
    const int64_t doubles = doubles_of(front->pivots, order, parts == 2, front->is_hermitian);
    double *memory = take(job, domain, doubles, error);
    if (!memory)
        return false;
    FrontFactors *own = &job->factors->fronts[index];
    *own = (FrontFactors){.pivots = front->pivots, .order = order, .lower = memory};
    own->upper = front->is_hermitian ? memory : memory + triangle;
    own->inverse = memcpy(own->upper + triangle, front->inverse,
                          (size_t)(2 * parts * front->pivots) * sizeof *memory);
    own->rows = memcpy(own->lower + parts * entries, front->rows, (size_t)order * sizeof(int));
    own->columns =
        memcpy(own->upper + parts * entries, front->columns, (size_t)order * sizeof(int));
    store_lower(front, own->lower);
    if (!front->is_hermitian)
        store_upper(front, own->upper);
    tally->entries += (front->is_hermitian ? 1 : 2) * entries + front->pivots;
    tally->negatives += front->negatives;
    tally->largest = fmax(tally->largest, front->largest);
    return (double)(job->doubles += doubles) <= job->most_doubles ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "pivoting makes the factors larger than predicted, and they would pass the memory "
                "limit; raise it");
}

static bool factor_domain(void *context, int domain, int thread, rfeast_error *error) {
    (void)thread;
    Job *job = context;
    const Tree *tree = job->factors->tree;
    const int begin = tree->domain_start[domain];
    const int end = tree->domain_start[domain + 1];
    Tally *tally = &job->tallies[domain];
    Bench bench = {.place = allocate_aligned(tree->n, sizeof *bench.place, error)};
    bool ok = bench.place != NULL;
    tally->predicted =
        predict_doubles(tree, begin, end, job->factors->is_complex, job->factors->is_hermitian);
    const unsigned mode = subnormal_flush();
    for (int index = begin; index < end && ok; index++) {
        Front front;
        ok = progress_goes_on(job->assembly.matrix->progress, error) &&
             assemble_front(&job->assembly, index, &bench, &front, error);
        if (!ok)
            break;
        front.threads = domain == tree->domains ? parallel_threads() : 1;
        front_factor(&front);
        const bool is_root = tree_border(tree, index) == 0;
        tally->is_singular |= is_root && front.pivots < front.candidates;
        ok = store(job, domain, index, &front, error) &&
             (is_root || assemble_pass_on(&job->assembly, index, &front, error));
    }
    subnormal_restore(mode);
    free(bench.place);
    scratch_free(&bench.numbers);
    scratch_free(&bench.names);
    return ok;
}

/* Turns the names of the rows or the columns from steps into positions. `position` has size n. */
static void renumber(Factors *factors, bool takes_rows, int *position) {
    const Tree *tree = factors->tree;
    int *original = takes_rows ? factors->equation : factors->unknown;
    for (int domain = 0, next = 0; domain <= tree->domains; factors->domain_first[++domain] = next)
        for (int f = tree->domain_start[domain]; f < tree->domain_start[domain + 1]; f++) {
            FrontFactors *front = &factors->fronts[f];
            const int *names = takes_rows ? front->rows : front->columns;
            front->first = next;
            for (int k = 0; k < front->pivots; k++, next++) {
                position[names[k]] = next;
                original[next] = tree->unknown[names[k]];
            }
        }
    const int top = factors->domain_first[tree->domains];
    for (int domain = 0; domain <= tree->domains; domain++) {
        const int offset = domain < tree->domains ? (domain + 1) * (tree->n - top) : 0;
        for (int f = tree->domain_start[domain]; f < tree->domain_start[domain + 1]; f++) {
            int *names = takes_rows ? factors->fronts[f].rows : factors->fronts[f].columns;
            for (int k = 0; k < factors->fronts[f].order; k++)
                names[k] = position[names[k]] + (position[names[k]] >= top ? offset : 0);
        }
    }
}

static bool finish(Factors *factors, const Job *job, rfeast_error *error) {
    const Tree *tree = factors->tree;
    factors->bytes = list_bytes(tree);
    for (const Tally *tally = job->tallies; tally <= job->tallies + tree->domains; tally++) {
        factors->is_singular |= tally->is_singular;
        factors->negatives += tally->negatives;
        factors->entries += tally->entries;
        factors->largest = fmax(factors->largest, tally->largest);
        factors->bytes += 8 * (double)tally->doubles;
    }
    if (factors->is_singular)
        return true;
    int *position = allocate_aligned(tree->n, sizeof *position, error);
    factors->equation = allocate_aligned(2 * (int64_t)tree->n, sizeof(int), error);
    const bool ok = position && factors->equation;
    if (ok) {
        factors->unknown = factors->equation + (factors->is_hermitian ? 0 : tree->n);
        renumber(factors, true, position);
        if (!factors->is_hermitian)
            renumber(factors, false, position);
    }
    free(position);
    return ok;
}

/* From M^H = L D U to M = U^H D^H L^H. */
static void take_adjoint(Factors *factors) {
    for (int f = 0; f < factors->tree->fronts; f++) {
        const FrontFactors former = factors->fronts[f];
        FrontFactors *front = &factors->fronts[f];
        front->lower = former.upper;
        front->upper = former.lower;
        front->rows = former.columns;
        front->columns = former.rows;
        for (int64_t k = 0; k < front->pivots && factors->is_complex; k++)
            front->inverse[4 * k + 1] *= -1;
    }
    for (int k = 0; k < factors->tree->n && !factors->is_singular; k++) {
        const int equation = factors->equation[k];
        factors->equation[k] = factors->unknown[k];
        factors->unknown[k] = equation;
    }
}

static bool eliminate(Factors *factors, Assembly assembly, double budget, rfeast_error *error) {
    const Tree *tree = assembly.tree;
    const FrontalMatrix *matrix = assembly.matrix;
    *factors = (Factors){.tree = tree,
                         .is_complex = matrix->is_complex,
                         .is_hermitian = matrix->is_hermitian,
                         .fronts = allocate(tree->fronts, sizeof *factors->fronts, error)};
    const double predicted = factors_predict_bytes(tree, matrix->is_complex, matrix->is_hermitian);
    Job job = {.factors = factors,
               .assembly = assembly,
               .most_doubles = (fmax(budget, predicted) - list_bytes(tree)) / sizeof(double)};
    Complement **complements = job.assembly.complements =
        (Complement **)allocate(tree->fronts, sizeof *complements, error);
    const bool ok = factors->fronts && complements &&
                    parallel_for(tree->domains, parallel_threads(), factor_domain, &job, error) &&
                    factor_domain(&job, tree->domains, 0, error);
    for (int f = 0; complements && f < tree->fronts; f++)
        free(complements[f]);
    free((void *)complements);
    return ok && finish(factors, &job, error);
}

static bool has_grown(const FrontalMatrix *matrix, double largest) {
    for (int k = 0; k < 2 && largest > 0; k++) {
        const Sparse *term = &matrix->terms[k];
        const double weight = MOST_GROWTH * cabs(matrix->weights[k]);
        for (int64_t p = 0; p < term->start[term->n]; p++)
            if (weight * rough_modulus(sparse_value(term, p)) >= largest)
                return false;
    }
    return largest > 0;
}

/* Pivoting by rows bounds a row of L that grows along a chain, but not such a column of U, even if
 * it is partial (Wright, SIAM J. Sci. Comput. 14, 1993). In the adjoint that column is a row. */
bool factors_create(Factors *factors, const Tree *tree, const FrontalMatrix *matrix, double budget,
                    rfeast_error *error) {
    Sparse adjoints[2] = {{0}};
    FrontalMatrix adjoint = *matrix;
    adjoint.terms = adjoints;
    bool ok = true;
    for (int k = 0; k < 2 && !matrix->is_hermitian; k++) {
        adjoint.weights[k] = conj(matrix->weights[k]);
        ok = ok && sparse_adjoint(&adjoints[k], &matrix->terms[k], error);
    }
    const Pivoting first = matrix->is_strict ? PIVOTING_STRICT : PIVOTING_LOOSE;
    const Assembly attempts[ATTEMPTS] = {
        {.tree = tree, .matrix = matrix, .pivoting = first, .adjoints = adjoints},
        {.tree = tree, .matrix = &adjoint, .pivoting = PIVOTING_STRICT, .adjoints = matrix->terms},
        {.tree = tree, .matrix = matrix, .pivoting = PIVOTING_PARTIAL, .adjoints = adjoints}};
    *factors = (Factors){0};
    for (int k = 0; k < ATTEMPTS && ok; k++) {
        factors_free(factors);
        ok = eliminate(factors, attempts[k], budget, error);
        if (ok && attempts[k].matrix == &adjoint)
            take_adjoint(factors);
        if (!has_grown(matrix, factors->largest))
            break;
    }
    sparse_free(&adjoints[0]);
    sparse_free(&adjoints[1]);
    return ok;
}

/* The permutation that takes each pivot's equation to its unknown is odd if n less its cycles is.
 */
bool factors_log_determinant(const Factors *factors, double complex *value, rfeast_error *error) {
    const Tree *tree = factors->tree;
    int *next = allocate(tree->n, sizeof *next, error);
    if (!next)
        return false;
    int swaps = tree->n;
    for (int k = 0; k < tree->n; k++)
        next[factors->equation[k]] = factors->unknown[k];
    for (int first = 0; first < tree->n; first++) {
        swaps -= next[first] >= 0;
        for (int k = first; next[k] >= 0;) {
            const int following = next[k];
            next[k] = -1;
            k = following;
        }
    }
    free(next);
    /* The product of the inverse pivots is mantissa * 2^exponent. */
    double complex mantissa = swaps % 2 ? -1 : 1;
    int64_t exponent = 0;
    for (const FrontFactors *front = factors->fronts; front < factors->fronts + tree->fronts;
         front++)
        for (int k = 0; k < front->pivots; k++) {
            int shift = 0;
            mantissa *=
                block_get((Block){2, front->pivots, 2, factors->is_complex, front->inverse}, 0, k);
            frexp(rough_modulus(mantissa), &shift);
            mantissa *= ldexp(1, -shift);
            exponent += shift;
        }
    *value = -clog(mantissa) - (double)exponent * log(2);
    return true;
}

void factors_free(Factors *factors) {
    for (int domain = 0; domain <= MOST_DOMAINS; domain++)
        for (Chunk *chunk = factors->chunks[domain]; chunk;) {
            Chunk *former = chunk->former;
            free(chunk);
            chunk = former;
        }
    free(factors->fronts);
    free(factors->equation);
    *factors = (Factors){0};
}
