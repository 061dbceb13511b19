/* SLEPc as a solver of rfeast-study. It is built twice, and the real build hands complex work on.
 *
 * with_slepc A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json
 *
 *   --method M          krylov-schur, which slices a symmetric pencil's interval; arpack; or ciss
 *   --factorization F   one of FACTORIZATIONS in slepc_support.c
 *   --shift X|products  where a request for an end inverts, or that it only multiplies
 *   --ncv N, --mpd N    the sizes of the basis; when slicing, that of each shift
 *   --ritz-tol T        SLEPc's tolerance; a small one brings out multiple eigenvalues
 *
 * slepc_nonlinear.c takes --polynomial and --functions. Any other option of SLEPc may be given in
 * PETSC_OPTIONS. */
#include "slepc_support.h"

static Mat a, b;
static double least_diagonal[2] = {INFINITY, 1}; /* of A and B */

/* The number that a request for an end of the spectrum wants, or NULL. */
static const char *number_at_an_end(void) {
    return option("--lowest",
                  option("--highest",
                         option("--leftmost", option("--rightmost", option("--largest", NULL)))));
}

/* Room for twice the count, and one factorization kept for each node. A rectangle or an interval
 * gets an ellipse round it, no flatter than its quadrature can bear. */
static void choose_ciss(EPS solver) {
    const double flattest = 0.1, widening = option("--rectangle", NULL) ? sqrt(2) : 1;
    const PetscInt sources = (PetscInt)(2 * widening * count) / CISS_MOMENTS + 2;
    const double rx = fmax(creal(half), flattest * cimag(half));
    const double ry = fmax(cimag(half), flattest * creal(half));
    RG region = NULL;
    check(EPSSetType(solver, EPSCISS) || EPSGetRG(solver, &region) ||
          RGSetType(region, RGELLIPSE) ||
          RGEllipseSetParameters(region, (PetscScalar)center, widening * rx, ry / rx));
    PetscInt nodes = 0;
    KSP *linear = NULL;
    check(EPSCISSSetSizes(solver, CISS_NODES, sources, CISS_MOMENTS, 1, 2 * sources, !is_complex) ||
          EPSCISSSetUseST(solver, PETSC_FALSE) || EPSCISSGetKSPs(solver, &nodes, &linear));
    for (PetscInt k = 0; k < nodes; k++)
        choose_factorization(linear[k], "umfpack");
}

static void choose_krylov(EPS solver, PetscInt wanted, int is_definite, int is_sliced) {
    const int is_at_an_end = number_at_an_end() != NULL;
    const int is_positive = option("--lowest", NULL) && least_diagonal[0] > 0;
    const char *shift = option("--shift", is_positive ? NULL : "products");
    const PetscInt ncv = size_option("--ncv");
    ST transform = NULL;
    KSP linear = NULL;
    check(EPSSetType(solver, is_method("arpack") ? EPSARPACK : EPSKRYLOVSCHUR) ||
          EPSGetST(solver, &transform));
    if (!is_sliced)
        check(EPSSetDimensions(solver, wanted,
                               ncv > wanted || wanted == count ? ncv : PETSC_DEFAULT,
                               size_option("--mpd")));
    if (is_at_an_end && shift && strcmp(shift, "products") == 0) {
        check(EPSSetWhichEigenpairs(solver, option("--largest", NULL) ? EPS_LARGEST_MAGNITUDE
                                            : option("--lowest", option("--leftmost", NULL))
                                                ? EPS_SMALLEST_REAL
                                                : EPS_LARGEST_REAL));
        return;
    }
    check(STSetType(transform, STSINVERT));
    if (is_sliced) {
        check(EPSSetInterval(solver, creal(center - half), creal(center + half)) ||
              EPSSetWhichEigenpairs(solver, EPS_ALL) ||
              (ncv > 0 && EPSKrylovSchurSetDimensions(solver, ncv / 2, ncv, ncv)) ||
              EPSKrylovSchurGetKSP(solver, &linear));
        choose_factorization(linear, "mumps-ldl");
        return;
    }
    /* Just below 0, which serves a free body too. */
    if (is_at_an_end)
        center = shift ? strtod(shift, NULL)
                       : -1e-8 * least_diagonal[0] / (least_diagonal[1] + !is_definite);
    check(EPSSetTarget(solver, (PetscScalar)center) ||
          EPSSetWhichEigenpairs(solver, EPS_TARGET_MAGNITUDE) || STGetKSP(transform, &linear));
    choose_factorization(linear, is_definite && option("--lowest", NULL) ? "cholmod" : "umfpack");
}

static EPS solve(PetscInt wanted) {
    const int is_definite = is_hermitian && least_diagonal[1] > 0;
    const int may_slice = is_definite && !is_complex && !option("--shift", NULL);
    EPS solver = NULL;
    check(EPSCreate(PETSC_COMM_SELF, &solver) || EPSSetOperators(solver, a, b) ||
          EPSSetProblemType(solver,
                            is_definite ? (b ? EPS_GHEP : EPS_HEP) : (b ? EPS_GNHEP : EPS_NHEP)) ||
          EPSSetTolerances(solver, strtod(option("--ritz-tol", option("--tol", "1e-8")), NULL),
                           PETSC_DEFAULT));
    /* Purifying costs a solve for each vector, and only a singular B needs it. */
    check(EPSSetPurify(solver, !is_definite));
    if (is_method("ciss"))
        choose_ciss(solver);
    else
        choose_krylov(solver, wanted, is_definite,
                      may_slice && option("--interval", NULL) && is_method("krylov-schur"));
    check(EPSSetFromOptions(solver) || EPSSolve(solver));
    return solver;
}

static PetscErrorCode get_pair(void *solver, PetscInt k, PetscScalar *re, PetscScalar *im, Vec x,
                               Vec y) {
    return EPSGetEigenpair(solver, k, re, im, x, y);
}

int main(int argc, char **argv) {
    const char *paths[MOST_FILES] = {NULL};
    int files = 0, is_polynomial = 0;
    arguments = argv;
    for (int k = 1; k + 1 < argc && files < MOST_FILES; k++)
        if (strcmp(argv[k], "--polynomial") == 0)
            is_polynomial = 1;
        else if (strncmp(argv[k], "--", 2) == 0)
            k++;
        else
            paths[files++] = argv[k];
    const char *number = option("--nearest", number_at_an_end());
    require(paths[0] && (number || option("--count", NULL)), "it needs a matrix and a count");
    require(!number || !is_method("ciss"), "CISS takes only a region");
    count = (PetscInt)strtol(number ? number : option("--count", "0"), NULL, 10);
    read_region();
    if (is_polynomial || option("--functions", NULL))
        return solve_terms(files, paths);
    hand_on_if_complex(paths[0], 0);
    /* MUMPS gives the inertia only without ScaLAPACK, and delayed pivots need room. */
    check(SlepcInitializeNoArguments() ||
          PetscOptionsInsertString(NULL, "-options_left 0 -st_mat_mumps_icntl_13 1 "
                                         "-st_mat_mumps_icntl_14 50"));
    a = read_matrix(paths[0], &least_diagonal[0]);
    b = paths[1] ? read_matrix(paths[1], &least_diagonal[1]) : NULL;
    PetscInt *indices = NULL;
    check(PetscCalloc1(n, &indices));
    const double start = MPI_Wtime();
    /* It asks for twice as many until the region's are among them. */
    for (PetscInt wanted = PetscMax(1, count);; wanted = PetscMin(2 * wanted, n)) {
        EPS solver = solve(wanted);
        Pairs pairs = {solver, 0, get_pair};
        check(EPSGetConverged(solver, &pairs.converged));
        pairs.converged = PetscMin(pairs.converged, n);
        const PetscInt found = select_pairs(pairs, number != NULL, indices);
        if (found >= count) {
            report(pairs, a, indices, found, start);
            return SlepcFinalize();
        }
        require(!number && !is_method("ciss") && wanted < PetscMin(n, 16 * PetscMax(64, count)),
                "too few eigenvalues were found");
        check(EPSDestroy(&solver));
    }
}
