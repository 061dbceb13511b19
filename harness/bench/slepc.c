/* SLEPc, in its real or its complex build. A variant names the LU package. After `ciss-` it is for
 * the contour method, and alone for Krylov-Schur with shift-invert at the centre and nev = s. */
#include "bench/contender.h"

#include <slepceps.h>
#include <string.h>

enum { CISS_MOMENTS = 8, CISS_NODES = 32 };

static const char CISS_PREFIX[] = "ciss-";

static const Problem *problem;
static const char *settings;
static Mat a, b;
static EPS solver;

static void check(PetscErrorCode code) {
    if (code != 0)
        die("SLEPc failed with code %d", (int)code);
}

static PetscScalar scalar_of(rfeast_complex z) {
#ifdef PETSC_USE_COMPLEX
    return complex_of(z);
#else
    if (z.im != 0)
        die("%s needs SLEPc's complex build", problem->name);
    return z.re;
#endif
}

/* PETSc's own LU needs every diagonal entry stored, even a zero. */
static Mat create_matrix(const Rows *rows) {
    const PetscInt n = (PetscInt)rows->n;
    PetscInt *lengths = must_allocate(n, sizeof *lengths);
    for (PetscInt i = 0; i < n; i++)
        lengths[i] = PetscMin(n, (PetscInt)(rows->start[i + 1] - rows->start[i]) + 1);
    Mat matrix = NULL;
    check(MatCreateSeqAIJ(PETSC_COMM_SELF, n, n, 0, lengths, &matrix));
    for (PetscInt i = 0; i < n; i++) {
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++)
            check(MatSetValue(matrix, i, (PetscInt)rows->column[p], scalar_of(rows->value[p]),
                              ADD_VALUES));
        check(MatSetValue(matrix, i, i, 0, ADD_VALUES));
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    free(lengths);
    return matrix;
}

void contender_load(const Problem *loaded, const char *variant) {
    problem = loaded;
    settings = variant;
    check(SlepcInitializeNoArguments());
    check(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    a = create_matrix(&problem->a_rows);
    b = problem->b ? create_matrix(&problem->b_rows) : NULL;
}

static void choose_lu(KSP linear, const char *package) {
    PC factors = NULL;
    check(KSPSetType(linear, KSPPREONLY));
    check(KSPGetPC(linear, &factors));
    check(PCSetType(factors, PCLU));
    check(PCFactorSetMatSolverType(factors, package));
}

/* Room for twice the count, and one factorization kept for each node. */
static void choose_ciss(void) {
    const PetscInt sources = (PetscInt)(2 * problem->count / CISS_MOMENTS + 2);
    const PetscBool is_real = problem->is_complex ? PETSC_FALSE : PETSC_TRUE;
    RG region = NULL;
    check(EPSSetType(solver, EPSCISS));
    check(EPSGetRG(solver, &region));
    check(RGSetType(region, RGELLIPSE));
    check(RGEllipseSetParameters(region, scalar_of(problem->center), problem->radius, 1));
    check(EPSCISSSetSizes(solver, CISS_NODES, sources, CISS_MOMENTS, 1, 2 * sources, is_real));
    check(EPSCISSSetUseST(solver, PETSC_FALSE));
    PetscInt count = 0;
    KSP *linear = NULL;
    check(EPSCISSGetKSPs(solver, &count, &linear));
    for (PetscInt k = 0; k < count; k++)
        choose_lu(linear[k], settings + strlen(CISS_PREFIX));
}

static void choose_krylov_schur(void) {
    ST transform = NULL;
    KSP linear = NULL;
    check(EPSSetType(solver, EPSKRYLOVSCHUR));
    check(EPSSetDimensions(solver, (PetscInt)problem->count, PETSC_DEFAULT, PETSC_DEFAULT));
    check(EPSSetTarget(solver, scalar_of(problem->center)));
    check(EPSSetWhichEigenpairs(solver, EPS_TARGET_MAGNITUDE));
    check(EPSGetST(solver, &transform));
    check(STSetType(transform, STSINVERT));
    check(STGetKSP(transform, &linear));
    choose_lu(linear, settings);
}

bool contender_solve(void) {
    check(EPSCreate(PETSC_COMM_SELF, &solver));
    check(EPSSetOperators(solver, a, b));
    check(EPSSetProblemType(solver, b ? EPS_GNHEP : EPS_NHEP));
    check(EPSSetTolerances(solver, BENCH_TOLERANCE, PETSC_DEFAULT));
    (strncmp(settings, CISS_PREFIX, strlen(CISS_PREFIX)) == 0 ? choose_ciss
                                                              : choose_krylov_schur)();
    PetscInt converged = 0;
    if (EPSSolve(solver) != 0 || EPSGetConverged(solver, &converged) != 0 || converged == 0)
        return false;
    /* SLEPc forms all the vectors when the first is asked for. */
    Vec vector = NULL;
    check(MatCreateVecs(a, &vector, NULL));
    check(EPSGetEigenvector(solver, 0, vector, NULL));
    check(VecDestroy(&vector));
    return true;
}

bool contender_pair(int k, double complex *value, double complex *x) {
    PetscInt converged = 0;
    check(EPSGetConverged(solver, &converged));
    if (k >= converged)
        return false;
    Vec parts[2] = {NULL, NULL};
    PetscScalar re = 0;
    PetscScalar im = 0;
    check(MatCreateVecs(a, &parts[0], &parts[1]));
    check(EPSGetEigenpair(solver, k, &re, &im, parts[0], parts[1]));
    *value = re + im * (double complex)I;
    for (int part = 0; part < 2; part++) {
        const PetscScalar *entries = NULL;
        check(VecGetArrayRead(parts[part], &entries));
        for (int64_t i = 0; i < problem->n; i++)
            x[i] = part ? x[i] + entries[i] * (double complex)I : entries[i];
        check(VecRestoreArrayRead(parts[part], &entries));
        check(VecDestroy(&parts[part]));
    }
    return true;
}

const rfeast_statistics *contender_statistics(void) {
    return NULL;
}

void contender_reset(void) {
    check(EPSDestroy(&solver));
}

bool contender_finish(void) {
    check(MatDestroy(&a));
    check(MatDestroy(&b));
    check(SlepcFinalize());
    return true;
}
