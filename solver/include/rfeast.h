/* rfeast: every eigenpair of a sparse pencil A x = lambda B x inside a region of the plane.
 *
 * Build matrices and a region, call rfeast_solve, read the result, free each handle.
 *
 * Errors. A function that can fail returns an rfeast_code and fills the optional `error` with a
 * message. It then sets its output handle to NULL and keeps no memory. A solve that ran but did
 * not converge is no error: see rfeast_result_status.
 *
 * Threads. The library never prints or exits. Calls may run at the same time and may share
 * matrices, regions and options, which they only read.
 *
 * Growth. Handles are opaque, enumerations only gain values, and rfeast_options only gains fields
 * at its end. Structures that the library hands out by pointer may gain fields too.
 */
#ifndef RFEAST_H
#define RFEAST_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define RFEAST_API __attribute__((visibility("default")))
#else
#define RFEAST_API
#endif

#define RFEAST_VERSION "1.0.0"

/** The largest order of a matrix, and the most entries that one may store. */
#define RFEAST_MAX_ORDER 100000000
#define RFEAST_MAX_ENTRIES 2000000000

/** The largest order of an operator that the library assembles from its products. */
#define RFEAST_MAX_ASSEMBLED_ORDER 4000

/** The most terms of a nonlinear problem. The text of a function may have so many characters, and
 * its parentheses, signs and powers may nest so deep. */
#define RFEAST_MAX_TERMS 1000
#define RFEAST_MAX_FUNCTION_LENGTH 4096
#define RFEAST_MAX_FUNCTION_DEPTH 64

/** The version of the library in use, which may be newer than RFEAST_VERSION. */
RFEAST_API const char *rfeast_version(void);

/** Laid out as C's `double complex` and C++'s `std::complex<double>`. */
typedef struct rfeast_complex {
    double re, im;
} rfeast_complex;

/* Errors ------------------------------------------------------------------------------------- */

typedef enum rfeast_code {
    RFEAST_OK = 0,
    RFEAST_ERROR_ARGUMENT = 1,        /**< an argument or option is invalid */
    RFEAST_ERROR_MEMORY = 2,          /**< an allocation failed or would pass the limit */
    RFEAST_ERROR_FILE = 3,            /**< a file cannot be opened or read */
    RFEAST_ERROR_FORMAT = 4,          /**< a file's content is not a square matrix */
    RFEAST_ERROR_SINGULAR_PENCIL = 5, /**< det(zB - A) = 0 for every z */
    RFEAST_ERROR_NUMERICAL = 6,       /**< a factorization or LAPACK broke down */
    RFEAST_ERROR_UNDECIDED = 7,       /**< the exact count cannot be decided */
    RFEAST_ERROR_CALLBACK = 8         /**< one of the caller's callbacks reported a failure */
} rfeast_code;

typedef struct rfeast_error {
    rfeast_code code;
    char message[1020]; /**< names the cause, with file and line where there is one */
} rfeast_error;

/* Matrices ----------------------------------------------------------------------------------- */

/** A square sparse matrix. Unless it is borrowed, it holds its own copy of the entries. */
typedef struct rfeast_matrix rfeast_matrix;

typedef enum rfeast_field {
    RFEAST_REAL = 0,   /**< one double per entry */
    RFEAST_COMPLEX = 1 /**< two per entry: real part, imaginary part */
} rfeast_field;

/** Builds a matrix from compressed rows. Indices start at 0 and may come in any order within a
 * row. Repeated entries are summed. Indices are checked, and values must be finite.
 * @param[in]  n         order
 * @param[in]  row_start size n + 1, from 0 up
 * @param[in]  columns   size row_start[n]
 * @param[in]  values    size row_start[n], or twice that for RFEAST_COMPLEX
 * @param[out] matrix    free with rfeast_matrix_free */
RFEAST_API rfeast_code rfeast_matrix_from_csr(int64_t n, const int64_t *row_start,
                                              const int64_t *columns, const double *values,
                                              rfeast_field field, rfeast_matrix **matrix,
                                              rfeast_error *error);

/** As rfeast_matrix_from_csr, with 32-bit columns. If the matrix is real, has ascending columns and
 * stores no zero, it is not copied, so `columns` and `values` must outlive it unchanged. */
RFEAST_API rfeast_code rfeast_matrix_borrow_csr(int64_t n, const int64_t *row_start,
                                                const int32_t *columns, const double *values,
                                                rfeast_field field, rfeast_matrix **matrix,
                                                rfeast_error *error);

/** As rfeast_matrix_from_csr, from compressed columns. */
RFEAST_API rfeast_code rfeast_matrix_from_csc(int64_t n, const int64_t *column_start,
                                              const int64_t *rows, const double *values,
                                              rfeast_field field, rfeast_matrix **matrix,
                                              rfeast_error *error);

/** As rfeast_matrix_from_csr, from `count` entries (rows[k], columns[k], values[k]). */
RFEAST_API rfeast_code rfeast_matrix_from_triplets(int64_t n, int64_t count, const int64_t *rows,
                                                   const int64_t *columns, const double *values,
                                                   rfeast_field field, rfeast_matrix **matrix,
                                                   rfeast_error *error);

/** Reads a Matrix Market, Harwell-Boeing, Rutherford-Boeing, PETSc, MATLAB, .npy or .npz file, bare
 * triplets or a dense table, also compressed or in an archive. The form is known by the content,
 * not by the name. If no file is called `path`, then "file:name" chooses a variable or a member of
 * the file. */
RFEAST_API rfeast_code rfeast_matrix_read(const char *path, rfeast_matrix **matrix,
                                          rfeast_error *error);

/** Start from rfeast_read_options_default() and change what you need. */
typedef struct rfeast_read_options {
    size_t size;          /**< set by rfeast_read_options_default */
    int64_t symmetric;    /**< 1 mirrors a matrix that has entries in one triangle only */
    int64_t memory_limit; /**< as in rfeast_options */
    /** Told of what is doubtful in a file that can be read all the same; may be NULL. */
    void (*warn)(const char *message, void *context);
    void *warn_context;
} rfeast_read_options;

static inline rfeast_read_options rfeast_read_options_default(void) {
    const rfeast_read_options options = {sizeof options, 0, 0, NULL, NULL};
    return options;
}

/** As rfeast_matrix_read.
 * @param[in] options NULL for the defaults */
RFEAST_API rfeast_code rfeast_matrix_read_with(const char *path, const rfeast_read_options *options,
                                               rfeast_matrix **matrix, rfeast_error *error);

RFEAST_API int64_t rfeast_matrix_order(const rfeast_matrix *matrix);

/** The number of entries, with symmetric storage expanded and zeros dropped. */
RFEAST_API int64_t rfeast_matrix_nonzeros(const rfeast_matrix *matrix);

/** RFEAST_COMPLEX only if some entry has an imaginary part. */
RFEAST_API rfeast_field rfeast_matrix_field(const rfeast_matrix *matrix);

/** @param[out] is_hermitian 1 if it is, at least to the digits of a printed number; otherwise 0 */
RFEAST_API rfeast_code rfeast_matrix_is_hermitian(const rfeast_matrix *matrix, int *is_hermitian,
                                                  rfeast_error *error);

/** @param[out] diagonal size n */
RFEAST_API void rfeast_matrix_diagonal(const rfeast_matrix *matrix, rfeast_complex *diagonal);

/** Copies the matrix out as compressed rows with ascending columns.
 * @param[out] row_start size n + 1
 * @param[out] columns   size nonzeros
 * @param[out] values    size nonzeros, complex whatever the field */
RFEAST_API void rfeast_matrix_to_csr(const rfeast_matrix *matrix, int64_t *row_start,
                                     int64_t *columns, rfeast_complex *values);

/** Accepts NULL, as does every rfeast_*_free. */
RFEAST_API void rfeast_matrix_free(rfeast_matrix *matrix);

/* Regions ------------------------------------------------------------------------------------ */

/** Which eigenvalues are wanted: those in a closed part of the complex plane, or a number of them.
 */
typedef struct rfeast_region rfeast_region;

RFEAST_API rfeast_code rfeast_region_circle(rfeast_complex center, double radius,
                                            rfeast_region **region, rfeast_error *error);

/** An ellipse with the given half-axes along the real and the imaginary axis. */
RFEAST_API rfeast_code rfeast_region_ellipse(rfeast_complex center, double real_radius,
                                             double imaginary_radius, rfeast_region **region,
                                             rfeast_error *error);

RFEAST_API rfeast_code rfeast_region_rectangle(rfeast_complex lower_left,
                                               rfeast_complex upper_right, rfeast_region **region,
                                               rfeast_error *error);

/** The piece [low, high] of the real axis. For auto it holds the eigenvalues whose imaginary part
 * is within their error, plus what the last digits of the entries can cause: see the manual. A note
 * tells of others that lie close to it. A bound may be infinite where rfeast_region_lowest_above
 * applies.
 */
RFEAST_API rfeast_code rfeast_region_interval(double low, double high, rfeast_region **region,
                                              rfeast_error *error);

/** The `count` lowest finite eigenvalues, and any that tie with the last, which a note then tells.
 * The pencil must be Hermitian, with B positive definite, or if it is a matrix semidefinite.
 * Otherwise, or if it has fewer eigenvalues, the solve fails with RFEAST_ERROR_ARGUMENT. Only the
 * method auto takes a region by number. */
RFEAST_API rfeast_code rfeast_region_lowest(int64_t count, rfeast_region **region,
                                            rfeast_error *error);

/** The same for the highest. */
RFEAST_API rfeast_code rfeast_region_highest(int64_t count, rfeast_region **region,
                                             rfeast_error *error);

/** The `count` lowest that exceed `bound` by more than rounding. The pencil must be Hermitian, and
 * either B or A semidefinite. For buckling, K x = lambda G x, a bound of 0 gives the critical
 * loads.
 */
RFEAST_API rfeast_code rfeast_region_lowest_above(int64_t count, double bound,
                                                  rfeast_region **region, rfeast_error *error);

/** The `count` nearest to `center`, with ties, of any pencil or operator. */
RFEAST_API rfeast_code rfeast_region_nearest(int64_t count, rfeast_complex center,
                                             rfeast_region **region, rfeast_error *error);

/** The `count` with the largest real part, with ties, of any pencil or operator. So a real pencil
 * gives both halves of a conjugate pair. Infinite eigenvalues are left out. */
RFEAST_API rfeast_code rfeast_region_rightmost(int64_t count, rfeast_region **region,
                                               rfeast_error *error);

/** The same for the smallest real part. */
RFEAST_API rfeast_code rfeast_region_leftmost(int64_t count, rfeast_region **region,
                                              rfeast_error *error);

/** The same for the largest modulus. B must be regular. */
RFEAST_API rfeast_code rfeast_region_largest(int64_t count, rfeast_region **region,
                                             rfeast_error *error);

/** The map f through which eigenvalues are ranked. These are the modes of ARPACK. */
typedef enum rfeast_transform {
    RFEAST_TRANSFORM_NONE = 0,     /**< lambda - sigma */
    RFEAST_TRANSFORM_INVERT = 1,   /**< 1 / (lambda - sigma) */
    RFEAST_TRANSFORM_BUCKLING = 2, /**< lambda / (lambda - sigma) */
    RFEAST_TRANSFORM_CAYLEY = 3,   /**< (lambda + sigma) / (lambda - sigma) */
    /** For a real pencil: (1 / (lambda - sigma) + 1 / (lambda - conj sigma)) / 2 */
    RFEAST_TRANSFORM_REAL_PART = 4,
    /** For a real pencil: (1 / (lambda - sigma) - 1 / (lambda - conj sigma)) / 2i */
    RFEAST_TRANSFORM_IMAGINARY_PART = 5
} rfeast_transform;

/** Which values of f come first. */
typedef enum rfeast_which {
    RFEAST_LARGEST_MODULUS = 0,
    RFEAST_SMALLEST_MODULUS = 1,
    RFEAST_LARGEST_REAL = 2,
    RFEAST_SMALLEST_REAL = 3,
    RFEAST_LARGEST_IMAGINARY = 4,
    RFEAST_SMALLEST_IMAGINARY = 5,
    RFEAST_LARGEST_ABSOLUTE_IMAGINARY = 6,
    RFEAST_SMALLEST_ABSOLUTE_IMAGINARY = 7,
    RFEAST_BOTH_ENDS = 8 /**< half of the largest real part, rounded up, and half of the smallest */
} rfeast_which;

/** Exactly `count` eigenvalues: those whose f(lambda) come first, as in SciPy's eigs and eigsh.
 * Where the last one ties with others, any of them may be returned. A solve fails with
 * RFEAST_ERROR_ARGUMENT if it has no way to verify this ranking on its pencil: see the manual.
 * @param[in] is_hermitian 1 makes the solve fail in that way unless the pencil is Hermitian */
RFEAST_API rfeast_code rfeast_region_ranked(int64_t count, rfeast_which which,
                                            rfeast_transform transform, rfeast_complex sigma,
                                            int is_hermitian, rfeast_region **region,
                                            rfeast_error *error);

/** For a region by number: a value that is smaller for the eigenvalues that come first. */
RFEAST_API double rfeast_region_rank(const rfeast_region *region, rfeast_complex z);

/** 1 if z lies in the region or on its boundary, else 0. It is 0 for a region by number. */
RFEAST_API int rfeast_region_contains(const rfeast_region *region, rfeast_complex z);

/** The point of the boundary at `turn`, which goes once round, anticlockwise, from 0 to 1. It is
 * NaN for a region by number, or with an infinite bound. */
RFEAST_API rfeast_complex rfeast_region_boundary(const rfeast_region *region, double turn);

RFEAST_API void rfeast_region_free(rfeast_region *region);

/* Options ------------------------------------------------------------------------------------ */

typedef enum rfeast_method {
    RFEAST_METHOD_AUTO = 0,   /**< needs no other option, and checks that nothing is missing */
    RFEAST_METHOD_FEAST = 1,  /**< left subspace U */
    RFEAST_METHOD_BFEAST = 2, /**< left subspace BU */
    RFEAST_METHOD_RFEAST = 3  /**< a random left subspace, drawn again in each iteration */
} rfeast_method;

typedef enum rfeast_quadrature {
    /** Gauss-halves, except that auto takes the trapezoid rule when the region's centre is off the
     * real axis by more than a tenth of its larger half-axis. */
    RFEAST_QUADRATURE_DEFAULT = 0,
    RFEAST_QUADRATURE_GAUSS = 1,        /**< one Gauss-Legendre rule on the whole contour */
    RFEAST_QUADRATURE_GAUSS_HALVES = 2, /**< one on the upper half, one on the lower */
    RFEAST_QUADRATURE_TRAPEZOID = 3
} rfeast_quadrature;

/** What factors the shifted matrices zB - A. */
typedef enum rfeast_backend {
    RFEAST_BACKEND_AUTO = 0, /**< by the predicted fill and work */
    RFEAST_BACKEND_KLU = 1,
    RFEAST_BACKEND_MUMPS = 2 /**< an error if the library was built without it */
} rfeast_backend;

/** What finds the pairs for the method auto. Those of all engines are verified alike. */
typedef enum rfeast_engine {
    RFEAST_ENGINE_AUTO = 0,    /**< by the predicted cost, and the other one if the first fails */
    RFEAST_ENGINE_CONTOUR = 1, /**< a quadrature with several complex shifts */
    RFEAST_ENGINE_KRYLOV = 2,  /**< block Krylov-Schur with one shift */
    RFEAST_ENGINE_DENSE = 3,   /**< all n pairs; it needs matrices, a region and a regular B */
    RFEAST_ENGINE_PRODUCTS = 4 /**< never factors A; it needs a region by number and a regular B */
} rfeast_engine;

/** For `count`: the number of eigenvalues inside is not known. */
#define RFEAST_COUNT_UNKNOWN (-1)

/** For `subspace`: size it from an estimate, even though `count` is given. */
#define RFEAST_SUBSPACE_ESTIMATE (-1)

/** The state after one iteration. Residuals are |Ax - lambda Bx| / (|Ax| + |Bx|). */
typedef struct rfeast_iteration {
    int64_t iteration;   /**< from 1 */
    int64_t subspace;    /**< size of the projected problem */
    int64_t inside;      /**< Ritz values in the region */
    int64_t filtered;    /**< those of them with a residual below 1e-2 */
    double res;          /**< the largest residual of the wanted pairs; NaN while undefined */
    double res_filtered; /**< the largest residual of the filtered pairs; NaN if there is none */
} rfeast_iteration;

/** Called on the caller's thread after each iteration. Return non-zero to cancel the solve. */
typedef int (*rfeast_monitor)(const rfeast_iteration *state, void *context);

typedef enum rfeast_phase {
    RFEAST_PHASE_PREPARE = 0, /**< scaling and ordering */
    RFEAST_PHASE_FACTOR = 1,
    RFEAST_PHASE_SOLVE = 2,   /**< with the factors */
    RFEAST_PHASE_EXTRACT = 3, /**< projections and dense eigenproblems */
    RFEAST_PHASE_VERIFY = 4
} rfeast_phase;

typedef struct rfeast_progress {
    rfeast_phase phase; /**< of the step that begins */
    int64_t parts;      /**< of the region, as far as it has been split */
    int64_t parts_done;
} rfeast_progress;

/** Called on the caller's thread before each step of a solve or a count, such as a factorization or
 * one pass of solves. Return non-zero to cancel. A solve then has the status RFEAST_CANCELLED, with
 * the pairs of the parts that were done, and a count fails with RFEAST_ERROR_CALLBACK. */
typedef int (*rfeast_observer)(const rfeast_progress *progress, void *context);

/** Start from rfeast_options_default() and change what you need. */
typedef struct rfeast_options {
    size_t size; /**< set by rfeast_options_default; tells the library which fields exist */
    rfeast_method method;
    rfeast_quadrature quadrature;
    int64_t nodes;          /**< on the whole contour; 0 chooses */
    int64_t count;          /**< eigenvalues inside; only a hint to auto */
    int64_t subspace;       /**< 0 chooses; only a starting size to auto */
    int64_t max_iterations; /**< default 20 */
    double tolerance;       /**< on each residual; default 1e-10; 0 runs all iterations */
    uint64_t seed;          /**< the same seed and thread count give the same numbers */
    int64_t threads;        /**< 0 takes OpenMP's default, which is all cores */
    rfeast_monitor monitor; /**< may be NULL */
    void *monitor_context;
    rfeast_backend backend;
    /** Bytes that the whole process may hold; 0 adds what is free to what it holds now. */
    int64_t memory_limit;
    /** RFEAST_METHOD_RFEAST only: columns of the random left matrix beyond the subspace's. The
     * default, 0, is the paper's method. More lower the floor of the residuals. */
    int64_t oversample;
    /** 1 also finds the left eigenvectors and the conditions, which takes a second solve unless the
     * pencil is Hermitian-definite. The monitor then counts from 1 again. */
    int64_t left_vectors;
    int64_t engine;           /**< an rfeast_engine */
    rfeast_observer observer; /**< may be NULL; it gets monitor_context too */
    /** auto only: 0 splits a region into parts where that pays, and 1 only where a
     * function of a nonlinear problem needs it. A larger number
     * starts with about so many. The monitor hears of the parts that the caller's thread solves. */
    int64_t parts;
    /** May be NULL. Any thread may set the flag to non-zero, which cancels as the observer does.
     * All the library's threads look at it, also within most factorizations. */
    const volatile int32_t *cancel;
    /** May be NULL. It gets a line for each step of the plan, with its predicted and true time and
     * how it ended, on the caller's thread. It gets monitor_context too. */
    void (*explain)(const char *line, void *context);
    /** The most products that a search may take, where no factors can take over; 0 chooses. */
    int64_t max_products;
    /** May be NULL. A search by products starts from this vector of size n, and checks its answer
     * from a random one. */
    const rfeast_complex *start;
} rfeast_options;

/** Writes the defaults to the first `size` bytes. For bindings; C calls the function below. */
RFEAST_API void rfeast_options_init(rfeast_options *options, size_t size);

static inline rfeast_options rfeast_options_default(void) {
    rfeast_options options;
    rfeast_options_init(&options, sizeof options);
    return options;
}

/* Solving ------------------------------------------------------------------------------------ */

typedef struct rfeast_result rfeast_result;

typedef enum rfeast_status {
    RFEAST_CONVERGED = 0,     /**< every eigenpair inside was found and has converged */
    RFEAST_NOT_CONVERGED = 1, /**< some pair misses the tolerance */
    RFEAST_INCOMPLETE = 2,    /**< the pairs have converged, but others may be missing */
    RFEAST_CANCELLED = 3      /**< the monitor, the observer or the flag stopped the solve */
} rfeast_status;

/** Bits of rfeast_pair.flags. */
enum {
    /** The boundary passes within the eigenvalue's error, so it may lie on either side. */
    RFEAST_PAIR_ON_BOUNDARY = 1,
    /** The residual misses the tolerance, and rounding allows no better. */
    RFEAST_PAIR_AT_FLOOR = 2,
    /** The residual misses the tolerance for another reason. */
    RFEAST_PAIR_NOT_CONVERGED = 4
};

typedef struct rfeast_pair {
    rfeast_complex value;
    double residual; /**< |Ax - lambda Bx| / (|Ax| + |Bx|) on the caller's own pencil */
    double error;    /**< an estimate of the error in `value`; NaN unless the method is auto */
    uint32_t flags;
    /** |x| |y| / |y^H B x| on the caller's own pencil; NaN without left_vectors. Changes dA and dB
     * move the eigenvalue by up to this times |dA| + |lambda| |dB|, to first order. */
    double condition;
} rfeast_pair;

/** Operation counts, and wall-clock seconds by phase. */
typedef struct rfeast_statistics {
    int64_t threads;
    int64_t nodes;            /**< on the whole contour */
    int64_t subspace;         /**< the most columns that the search block held */
    int64_t factorizations;   /**< of shifted matrices */
    int64_t factor_entries;   /**< in the factors held at one time */
    int64_t solves;           /**< right-hand sides, summed over the nodes */
    double seconds_prepare;   /**< scaling and ordering */
    double seconds_factor;    /**< factorizations */
    double seconds_filter;    /**< shifted solves */
    double seconds_project;   /**< bases and projections */
    double seconds_reduced;   /**< the small eigenproblem */
    double seconds_residuals; /**< vectors, residuals and the test of completeness */
    double seconds_total;
    const char *backend; /**< what factored the shifted matrices */
    const char *kernel;  /**< "avx512", "avx2" or "portable" */
    const char
        *engine;   /**< "contour", "krylov", "dense", "products" or "toar": what found most pairs */
    int64_t parts; /**< with more than 1, the phases' seconds are summed over the workers */
    int64_t products; /**< of the products engine's operator with single vectors */
} rfeast_statistics;

/** Finds the eigenpairs of A x = lambda B x in a region.
 * @param[in]  b       NULL for the identity; may be singular or indefinite
 * @param[in]  options NULL for the defaults
 * @param[out] result  free with rfeast_result_free */
RFEAST_API rfeast_code rfeast_solve(const rfeast_matrix *a, const rfeast_matrix *b,
                                    const rfeast_region *region, const rfeast_options *options,
                                    rfeast_result **result, rfeast_error *error);

/** Check this first: only RFEAST_CONVERGED promises the whole set. */
RFEAST_API rfeast_status rfeast_result_status(const rfeast_result *result);

/** The reason for the status and its remedy; empty after RFEAST_CONVERGED. */
RFEAST_API const char *rfeast_result_message(const rfeast_result *result);

/** Something that the caller should know, whatever the status; NULL past the last. */
RFEAST_API const char *rfeast_result_note(const rfeast_result *result, int64_t index);

/** A region that holds just the returned eigenvalues, if the status is RFEAST_CONVERGED. It
 * is the caller's own, unless that was by number or had an infinite bound. The result owns it.
 * After rfeast_region_ranked there may be no such region, and it is then the caller's own too.
 * After rfeast_region_rightmost, _leftmost and _largest it is a half-plane or the outside of a
 * disk. Those can be counted, and the boundary of a half-plane is a box round its eigenvalues. */
RFEAST_API const rfeast_region *rfeast_result_region(const rfeast_result *result);

/** The number of pairs, with multiplicity. */
RFEAST_API int64_t rfeast_result_count(const rfeast_result *result);

/** How many of the pairs an exact count of rfeast_result_region must include. It leaves out those
 * that lie on the boundary to the last digits. */
RFEAST_API int64_t rfeast_result_count_certain(const rfeast_result *result);

/** After rfeast_region_ranked: at least so many copies of a returned eigenvalue were left out. */
RFEAST_API int64_t rfeast_result_copies_left(const rfeast_result *result);

/** Pair `index`, in order of real, then imaginary part; NULL past the end. */
RFEAST_API const rfeast_pair *rfeast_result_pair(const rfeast_result *result, int64_t index);

/** Copies out the eigenvector of pair `index`. It has 2-norm 1, unless
 * rfeast_result_is_b_orthonormal.
 * @param[out] vector size n
 * @return RFEAST_ERROR_ARGUMENT if there is no such pair */
RFEAST_API rfeast_code rfeast_result_vector(const rfeast_result *result, int64_t index,
                                            rfeast_complex *vector);

/** Copies out the left eigenvector y of pair `index`, with y^H A = lambda y^H B and Y^H B X = I.
 * @param[out] vector size n
 * @return RFEAST_ERROR_ARGUMENT if there is no such pair, or there are no left vectors */
RFEAST_API rfeast_code rfeast_result_left_vector(const rfeast_result *result, int64_t index,
                                                 rfeast_complex *vector);

/** Copies out all pairs at once.
 * @param[in]  pair_size sizeof(rfeast_pair), which may grow
 * @param[out] pairs     size count */
RFEAST_API void rfeast_result_pairs(const rfeast_result *result, size_t pair_size,
                                    rfeast_pair *pairs);

/** RFEAST_REAL if all the eigenvectors were found in real arithmetic and are real. */
RFEAST_API rfeast_field rfeast_result_field(const rfeast_result *result);

/** Copies out all eigenvectors at once, one after another, as rfeast_result_vector gives them.
 * @param[in]  field   RFEAST_COMPLEX, or what rfeast_result_field says
 * @param[out] vectors size n times count, or twice that for RFEAST_COMPLEX */
RFEAST_API rfeast_code rfeast_result_vectors(const rfeast_result *result, rfeast_field field,
                                             double *vectors, rfeast_error *error);

/** 1 if auto found the pencil Hermitian-definite, but for unknowns that are 0 in all the vectors,
 * such as those of replaced boundary rows. Then the eigenvalues are real and X^H B X = I. */
RFEAST_API int rfeast_result_is_b_orthonormal(const rfeast_result *result);

/** 1 if the left vectors are the right ones. That holds for a Hermitian-definite pencil, but not
 * for one whose boundary rows were replaced without their columns. */
RFEAST_API int rfeast_result_is_self_adjoint(const rfeast_result *result);

RFEAST_API int64_t rfeast_result_iterations(const rfeast_result *result);

/** The state after iteration `index` + 1; NULL past the end. */
RFEAST_API const rfeast_iteration *rfeast_result_history(const rfeast_result *result,
                                                         int64_t index);

RFEAST_API const rfeast_statistics *rfeast_result_statistics(const rfeast_result *result);

RFEAST_API void rfeast_result_free(rfeast_result *result);

/* Counting ----------------------------------------------------------------------------------- */

/** A quick estimate of the number of eigenvalues in a region, from the filter's stochastic trace.
 * @param[out] uncertainty two standard errors, plus the eigenvalues that the filter blurs */
RFEAST_API rfeast_code rfeast_count_estimate(const rfeast_matrix *a, const rfeast_matrix *b,
                                             const rfeast_region *region,
                                             const rfeast_options *options, double *estimate,
                                             double *uncertainty, rfeast_error *error);

/** The number of eigenvalues in a region, by inertia if the pencil is Hermitian with a semidefinite
 * A or B, and else by the argument principle on det(zB - A). It uses no filter and no seed, so it
 * checks rfeast_solve independently.
 * @return RFEAST_ERROR_UNDECIDED if an eigenvalue lies on the boundary to within rounding, or if
 *         the region is an interval and the pencil is not Hermitian with a semidefinite A or B */
RFEAST_API rfeast_code rfeast_count_exact(const rfeast_matrix *a, const rfeast_matrix *b,
                                          const rfeast_region *region,
                                          const rfeast_options *options, int64_t *count,
                                          rfeast_error *error);

/** The number of unknowns whose row and column are empty in both A and B. Solves and counts take
 * them as constrained: they are left out, and are 0 in the vectors. */
RFEAST_API rfeast_code rfeast_count_constrained(const rfeast_matrix *a, const rfeast_matrix *b,
                                                int64_t *count, rfeast_error *error);

/* Polynomial and nonlinear problems ---------------------------------------------------------- */

/** The functions f_k of T(z) = f_1(z) A_1 + ... + f_m(z) A_m, in their order. */
typedef struct rfeast_functions rfeast_functions;

/** values[k] = f(points[k]) for `count` points. f must be analytic in the region, but for poles,
 * and right to about 12 digits. It runs on the caller's thread, and returns 0, or something else to
 * end the solve with RFEAST_ERROR_CALLBACK. */
typedef int (*rfeast_function)(void *context, int64_t count, const rfeast_complex *points,
                               rfeast_complex *values);

/** An empty list.
 * @param[out] functions free with rfeast_functions_free */
RFEAST_API rfeast_code rfeast_functions_create(rfeast_functions **functions, rfeast_error *error);

/** Appends one function, or several that semicolons separate, as in "1; -z; exp(-0.2*z)". They are
 * made of z, numbers, i, pi, + - * / ^, parentheses, exp, sqrt, log, sin and cos, with the
 * principal branches. After a mistake, whose column the message shows, the list is unchanged. */
RFEAST_API rfeast_code rfeast_functions_add_text(rfeast_functions *functions, const char *text,
                                                 rfeast_error *error);

RFEAST_API rfeast_code rfeast_functions_add_callback(rfeast_functions *functions,
                                                     rfeast_function callback, void *context,
                                                     rfeast_error *error);

RFEAST_API int64_t rfeast_functions_count(const rfeast_functions *functions);

/** @param[out] values one for each function; they need not be finite */
RFEAST_API rfeast_code rfeast_functions_evaluate(const rfeast_functions *functions,
                                                 rfeast_complex z, rfeast_complex *values,
                                                 rfeast_error *error);

RFEAST_API void rfeast_functions_free(rfeast_functions *functions);

/** Finds the eigenpairs of T(lambda) x = 0 in a finite region, or the nearest to a point.
 *
 * A pair's residual is its backward error |T x| / (|x| sum |f_k| |A_k|). Left vectors have
 * y^H T(lambda) = 0, with Y^H T'(lambda) X = I among the copies of one eigenvalue, and T' takes the
 * place of B in the condition. The options that choose a method, an engine or a back end must keep
 * their defaults.
 * @param[in] matrices  size count
 * @param[in] functions one for each matrix, or NULL for the polynomial A_0 + z A_1 + z^2 A_2 + ...
 * @return RFEAST_ERROR_ARGUMENT if a branch cut meets the region, or a function is not finite on it
 */
RFEAST_API rfeast_code rfeast_solve_nonlinear(int64_t count, const rfeast_matrix *const *matrices,
                                              const rfeast_functions *functions,
                                              const rfeast_region *region,
                                              const rfeast_options *options, rfeast_result **result,
                                              rfeast_error *error);

/** As rfeast_count_exact, by the argument principle on det T, with its poles. An interval needs
 * real functions, and real or Hermitian matrices. */
RFEAST_API rfeast_code rfeast_count_nonlinear_exact(int64_t count,
                                                    const rfeast_matrix *const *matrices,
                                                    const rfeast_functions *functions,
                                                    const rfeast_region *region,
                                                    const rfeast_options *options, int64_t *inside,
                                                    rfeast_error *error);

/** The count that a solve finds, in which an eigenvalue on the boundary is 0.5 +/- 0.5. On a large
 * problem it is much quicker than the exact one. */
RFEAST_API rfeast_code rfeast_count_nonlinear_estimate(
    int64_t count, const rfeast_matrix *const *matrices, const rfeast_functions *functions,
    const rfeast_region *region, const rfeast_options *options, double *estimate,
    double *uncertainty, rfeast_error *error);

/* Sweeps ------------------------------------------------------------------------------------- */

/** Solves that follow each other, as a parameter moves. Each reuses what it can of the last, and is
 * verified as rfeast_solve is. The sweep follows the modes by their vectors. One thread at a time
 * may use it. */
typedef struct rfeast_sweep rfeast_sweep;

/** Which mode a pair continues. */
typedef struct rfeast_match {
    int64_t mode; /**< from 0; a mode that enters gets the next number, or its old one if it is
                     recognised */
    /** The squared cosine of the angle to the mode's last vector; NaN for a new mode, and where the
     * order of the matrices has changed. */
    double similarity;
    int64_t is_uncertain; /**< 1 if the match is poor, or another nearly as good */
} rfeast_match;

/** @param[out] sweep free with rfeast_sweep_free */
RFEAST_API rfeast_code rfeast_sweep_create(rfeast_sweep **sweep, rfeast_error *error);

/** As rfeast_solve. The values, the pattern, the region and the options may all differ from the
 * last step's, and the sweep keeps no pointer to them. After a step that fails, the next goes on
 * from the last one that converged.
 * @param[in] parameter helps to tell modes apart whose vectors are alike; a count of steps serves
 */
RFEAST_API rfeast_code rfeast_sweep_solve(rfeast_sweep *sweep, double parameter,
                                          const rfeast_matrix *a, const rfeast_matrix *b,
                                          const rfeast_region *region,
                                          const rfeast_options *options, rfeast_result **result,
                                          rfeast_error *error);

/** The same for rfeast_solve_nonlinear. */
RFEAST_API rfeast_code rfeast_sweep_solve_nonlinear(
    rfeast_sweep *sweep, double parameter, int64_t count, const rfeast_matrix *const *matrices,
    const rfeast_functions *functions, const rfeast_region *region, const rfeast_options *options,
    rfeast_result **result, rfeast_error *error);

/** For pair `index` of the last step. NULL past the end, and unless that step converged. */
RFEAST_API const rfeast_match *rfeast_sweep_match(const rfeast_sweep *sweep, int64_t index);

/** The number of modes that the sweep has met. */
RFEAST_API int64_t rfeast_sweep_modes(const rfeast_sweep *sweep);

RFEAST_API void rfeast_sweep_free(rfeast_sweep *sweep);

/* The caller's own products and solver -------------------------------------------------------- */

/** y = A x or y = B x, for `columns` vectors of n entries that follow each other in memory. */
typedef int (*rfeast_product)(void *context, int64_t columns, const rfeast_complex *x,
                              rfeast_complex *y);

/** y = a linear map of x, laid out as in a product. An entry is one double if the map is real, and
 * otherwise two. */
typedef int (*rfeast_action)(void *context, int64_t columns, const double *x, double *y);

/** A pencil known only by its action. Each callback runs on the caller's thread, with the caller's
 * OpenMP settings, and returns 0, or something else to end the solve with RFEAST_ERROR_CALLBACK.
 * The pencil is not equilibrated, and the eigenpairs can be no more accurate than `solve` is. Start
 * from rfeast_operator_default().
 *
 * A region needs `solve`. The ends of the spectrum need only the product with A, and with a B also
 * its product and solve_b. A small operator without `solve` is assembled from n products where that
 * is cheaper, and then serves any region. */
typedef struct rfeast_operator {
    size_t size; /**< set by rfeast_operator_default */
    int64_t n;
    rfeast_field field;   /**< RFEAST_REAL halves the shifts when the region allows */
    int32_t is_hermitian; /**< non-zero promises that A and B both are */
    void *context;
    rfeast_product multiply_a;
    rfeast_product multiply_b; /**< NULL for the identity */
    /** Optional: announces that `slot` stands for the shift z from now on. Slots count from 0. */
    int (*factor)(void *context, int64_t slot, rfeast_complex z);
    /** x = (zB - A)^-1 b, laid out as in a product. */
    int (*solve)(void *context, int64_t slot, rfeast_complex z, int64_t columns,
                 const rfeast_complex *b, rfeast_complex *x);
    /** The same callbacks for A^H and B^H. Left vectors need them, unless is_hermitian. */
    const struct rfeast_operator *adjoint;
    /** These may stand in for multiply_a and multiply_b. They get real vectors if `field` is real.
     */
    rfeast_action apply_a, apply_b;
    rfeast_action solve_b; /**< y = B^-1 x; may be inexact */
    /** y = (A - shift B)^-1 x, which serves the nearest to `shift` and the rankings round it. It is
     * complex if the shift is, and may be inexact. */
    rfeast_action solve_shifted;
    rfeast_complex shift;
    /** Of the products, and at most FLT_EPSILON; 0 stands for DBL_EPSILON. It sets the floor of the
     * residuals. */
    double roundoff;
    /** Optional: creates A, and B unless that is the identity, if factors prove cheaper. The
     * library frees them. */
    int (*assemble)(void *context, rfeast_matrix **a, rfeast_matrix **b);
} rfeast_operator;

static inline rfeast_operator rfeast_operator_default(void) {
    const rfeast_operator callbacks = {sizeof callbacks,
                                       0,
                                       RFEAST_COMPLEX,
                                       0,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       NULL,
                                       {0, 0},
                                       0,
                                       NULL};
    return callbacks;
}

/** As rfeast_solve. */
RFEAST_API rfeast_code rfeast_solve_operator(const rfeast_operator *callbacks,
                                             const rfeast_region *region,
                                             const rfeast_options *options, rfeast_result **result,
                                             rfeast_error *error);

/* The filter --------------------------------------------------------------------------------- */

/** Evaluates f(mu) = sum_j w_j / (z_j - mu), the quadrature's stand-in for the indicator function
 * of the region's contour. RFEAST_QUADRATURE_DEFAULT means gauss-halves here.
 * @param[in]  points size count
 * @param[out] values size count */
RFEAST_API rfeast_code rfeast_filter_evaluate(const rfeast_region *region,
                                              rfeast_quadrature quadrature, int64_t nodes,
                                              int64_t count, const rfeast_complex *points,
                                              rfeast_complex *values, rfeast_error *error);

#ifdef __cplusplus
}
#endif

#endif
