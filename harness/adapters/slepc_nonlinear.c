/* with_slepc on a polynomial, by PEP's TOAR, and on other functions, by NEP's NLEIGS.
 *
 *   --method ciss         NEP's contour integral in place of NLEIGS
 *   --target Z            the shift, in place of the centre
 *   --scaling scalar|both PEP's scaling
 *   --cut X               NLEIGS takes its poles from the real axis left of X; without it, from AAA
 *   --field real          NLEIGS in real arithmetic, which interpolates on the real axis alone
 *
 * --factorization, --ncv, --mpd and --ritz-tol are as for a pencil. */
#include "slepc_support.h"

#include "function/expression.h"

#include <slepcnep.h>

/* NLEIGS stops at the first degree that meets its tolerance. */
enum { MOST_DEGREE = 100 };

static double ritz_tolerance(void) {
    return strtod(option("--ritz-tol", option("--tol", "1e-8")), NULL);
}

static PetscScalar target(void) {
    return (PetscScalar)(option("--target", NULL) ? read_complex(option("--target", NULL))
                                                  : center);
}

/* With the region, it converges to the eigenvalues inside before nearer ones outside. */
static void describe_region(RG region) {
    const double height = option("--interval", NULL) || option("--field", NULL) ? 0 : cimag(half);
    if (option("--nearest", NULL))
        return;
    if (option("--center", NULL) && height > 0)
        check(
            RGSetType(region, RGELLIPSE) ||
            RGEllipseSetParameters(region, (PetscScalar)center, creal(half), height / creal(half)));
    else
        check(RGSetType(region, RGINTERVAL) ||
              RGIntervalSetEndpoints(region, creal(center - half), creal(center + half),
                                     cimag(center) - height, cimag(center) + height));
}

static PetscErrorCode get_polynomial_pair(void *solver, PetscInt k, PetscScalar *re,
                                          PetscScalar *im, Vec x, Vec y) {
    return PEPGetEigenpair(solver, k, re, im, x, y);
}

/* A region round the centre needs no filter, which would only lose the real values of an interval.
 */
static Pairs solve_polynomial(int terms, Mat *matrices) {
    const char *scaling = option("--scaling", "");
    PEP solver = NULL;
    ST transform = NULL;
    KSP linear = NULL;
    RG region = NULL;
    check(PEPCreate(PETSC_COMM_SELF, &solver) || PEPSetOperators(solver, terms, matrices) ||
          PEPSetType(solver, PEPTOAR) ||
          PEPSetDimensions(solver, count, size_option("--ncv"), size_option("--mpd")) ||
          PEPSetTolerances(solver, ritz_tolerance(), PETSC_DEFAULT) ||
          PEPSetTarget(solver, target()) || PEPSetWhichEigenpairs(solver, PEP_TARGET_MAGNITUDE) ||
          PEPGetST(solver, &transform) || STSetType(transform, STSINVERT) ||
          STGetKSP(transform, &linear) || PEPGetRG(solver, &region));
    if (*scaling)
        check(PEPSetScale(solver, strcmp(scaling, "both") == 0 ? PEP_SCALE_BOTH : PEP_SCALE_SCALAR,
                          PETSC_DEFAULT, NULL, NULL, PETSC_DEFAULT, PETSC_DEFAULT));
    if (option("--rectangle", option("--ellipse", option("--target", NULL))))
        describe_region(region);
    choose_factorization(linear, "umfpack");
    Pairs pairs = {solver, 0, get_polynomial_pair};
    check(PEPSetFromOptions(solver) || PEPSolve(solver) ||
          PEPGetConverged(solver, &pairs.converged));
    return pairs;
}

/* slope z + constant */
static FN linear_function(double complex slope, double complex constant) {
    PetscScalar coefficients[] = {(PetscScalar)slope, (PetscScalar)constant};
    FN function = NULL;
    check(FNCreate(PETSC_COMM_SELF, &function) || FNSetType(function, FNRATIONAL) ||
          FNRationalSetNumerator(function, 2 - (slope == 0), coefficients + (slope == 0)));
    return function;
}

static FN combine(FNCombineType kind, FN first, FN second) {
    FN function = NULL;
    check(FNCreate(PETSC_COMM_SELF, &function) || FNSetType(function, FNCOMBINE) ||
          FNCombineSetChildren(function, kind, first, second));
    return function;
}

/* outer * type(inner * argument) */
static FN apply(FNType type, double complex inner, double complex outer, FN argument) {
    FN function = NULL;
    check(FNCreate(PETSC_COMM_SELF, &function) || FNSetType(function, type) ||
          FNSetScale(function, (PetscScalar)inner, (PetscScalar)outer));
    return combine(FN_COMBINE_COMPOSE, argument, function);
}

static FN negate(FN function) {
    return combine(FN_COMBINE_MULTIPLY, linear_function(0, -1), function);
}

static FN raise_to(FN base, FN exponent, const Instruction *before) {
    const double whole = creal(before->number);
    if (before->operation != DO_NUMBER || before->number != floor(whole) || whole < 1)
        return apply(FNEXP, 1, 1, combine(FN_COMBINE_MULTIPLY, exponent, apply(FNLOG, 1, 1, base)));
    FN power = base;
    for (int k = 1; k < whole; k++)
        power = combine(FN_COMBINE_MULTIPLY, power, base);
    return power;
}

/* SLEPc has no sine and no cosine, so they need its complex exponential. */
static FN translate(const Instruction *own, FN left, FN right) {
    switch (own->operation) {
    case DO_NEGATE:
        return negate(left);
    case DO_EXP:
        return apply(FNEXP, 1, 1, left);
    case DO_SQRT:
        return apply(FNSQRT, 1, 1, left);
    case DO_LOG:
        return apply(FNLOG, 1, 1, left);
    case DO_SIN:
        return combine(FN_COMBINE_ADD, apply(FNEXP, I, -0.5 * I, left),
                       apply(FNEXP, -I, 0.5 * I, left));
    case DO_COS:
        return combine(FN_COMBINE_ADD, apply(FNEXP, I, 0.5, left), apply(FNEXP, -I, 0.5, left));
    case DO_ADD:
    case DO_SUBTRACT:
        return combine(FN_COMBINE_ADD, left, own->operation == DO_ADD ? right : negate(right));
    case DO_MULTIPLY:
    case DO_DIVIDE:
        return combine(own->operation == DO_DIVIDE ? FN_COMBINE_DIVIDE : FN_COMBINE_MULTIPLY, left,
                       right);
    case DO_POWER:
        return raise_to(left, right, own - 1);
    default:
        return linear_function(own->operation == DO_Z, own->number);
    }
}

static void read_functions(int terms, FN *functions) {
    const char *text = option("--functions", NULL);
    for (int k = 0, position = 0; k < terms; k++, position++) {
        FN stack[RFEAST_MAX_FUNCTION_LENGTH + 1] = {NULL};
        Expression expression;
        rfeast_error error;
        int size = 0;
        require(expression_parse(&expression, text, &position, k + 1, &error), error.message);
        for (const Instruction *own = expression.instructions;
             own < expression.instructions + expression.count; own++) {
            size = max_int(0, size - (own->operation > DO_Z) - (own->operation >= DO_ADD));
            stack[size] = translate(own, stack[size], stack[size + 1]);
            size++;
        }
        functions[k] = stack[0];
        expression_free(&expression);
    }
}

/* Evenly in the logarithm of the distance, as in SLEPc's own examples. */
static PetscErrorCode sample_cut(NEP solver, PetscInt *size, PetscScalar *points, void *context) {
    const double end = strtod(option("--cut", NULL), NULL);
    (void)solver, (void)context;
    for (PetscInt k = 0; k < *size; k++)
        points[k] = end - creal(half) * pow(10, -6 + 12.0 * k / (*size - 1));
    return 0;
}

static void choose_method(NEP solver) {
    PetscInt shifts = 0;
    KSP *linear = NULL;
    if (is_method("ciss")) {
        const PetscInt sources = 2 * count / CISS_MOMENTS + 2;
        check(NEPSetType(solver, NEPCISS) ||
              NEPCISSSetSizes(solver, CISS_NODES, sources, CISS_MOMENTS, 1, 2 * sources,
                              PETSC_FALSE) ||
              NEPCISSGetKSPs(solver, &shifts, &linear));
    } else {
        check(NEPSetType(solver, NEPNLEIGS) ||
              NEPSetDimensions(solver, count, size_option("--ncv"), size_option("--mpd")) ||
              NEPSetTarget(solver, target()) ||
              NEPNLEIGSSetInterpolation(solver, ritz_tolerance() / 10, MOST_DEGREE) ||
              (option("--cut", NULL) &&
               NEPNLEIGSSetSingularitiesFunction(solver, sample_cut, NULL)) ||
              NEPNLEIGSGetKSPs(solver, &shifts, &linear));
    }
    for (PetscInt k = 0; k < shifts; k++)
        choose_factorization(linear[k], "umfpack");
}

static PetscErrorCode get_nonlinear_pair(void *solver, PetscInt k, PetscScalar *re, PetscScalar *im,
                                         Vec x, Vec y) {
    return NEPGetEigenpair(solver, k, re, im, x, y);
}

static Pairs solve_nonlinear(int terms, Mat *matrices) {
    FN functions[MOST_FILES];
    NEP solver = NULL;
    RG region = NULL;
    require(!option("--nearest", NULL), "NLEIGS and CISS take only a region");
    read_functions(terms, functions);
    check(NEPCreate(PETSC_COMM_SELF, &solver) ||
          NEPSetSplitOperator(solver, terms, matrices, functions, DIFFERENT_NONZERO_PATTERN) ||
          NEPSetTolerances(solver, ritz_tolerance(), PETSC_DEFAULT) || NEPGetRG(solver, &region));
    describe_region(region);
    choose_method(solver);
    Pairs pairs = {solver, 0, get_nonlinear_pair};
    check(NEPSetFromOptions(solver) || NEPSolve(solver) ||
          NEPGetConverged(solver, &pairs.converged));
    return pairs;
}

int solve_terms(int terms, const char *const *paths) {
    const int is_polynomial = !option("--functions", NULL);
    Mat matrices[MOST_FILES] = {NULL};
    hand_on_if_complex(paths[0], is_polynomial ? cimag(read_complex(option("--target", "0"))) != 0
                                               : !option("--field", NULL));
    check(SlepcInitializeNoArguments());
    /* PETSc's L D L^T is for complex symmetric matrices too, unless they claim to be Hermitian. */
    is_hermitian = PETSC_TRUE;
    for (int k = 0; k < terms; k++) {
        const PetscBool was_symmetric = is_hermitian;
        PetscBool is_symmetric = PETSC_FALSE;
        matrices[k] = read_matrix(paths[k], &(double){0});
        check(
            MatIsSymmetric(matrices[k], 0, &is_symmetric) ||
            (PetscDefined(USE_COMPLEX) && MatSetOption(matrices[k], MAT_HERMITIAN, PETSC_FALSE)) ||
            MatSetOption(matrices[k], MAT_SYMMETRIC, is_symmetric));
        is_hermitian = was_symmetric && is_symmetric;
    }
    const double start = MPI_Wtime();
    const Pairs pairs =
        is_polynomial ? solve_polynomial(terms, matrices) : solve_nonlinear(terms, matrices);
    PetscInt *indices = NULL;
    check(PetscCalloc1(pairs.converged + 1, &indices));
    const PetscInt found = select_pairs(pairs, option("--nearest", NULL) != NULL, indices);
    require(found >= count, "too few eigenvalues were found");
    report(pairs, matrices[0], indices, found, start);
    return SlepcFinalize();
}
