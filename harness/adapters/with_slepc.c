/* SLEPc as a solver of rfeast-study. It is built twice, and the real build hands complex work on.
 *
 * with_slepc A.mtx [B.mtx] REQUEST --tol T --count S --vectors X.mtx --json
 *
 *   --method M          krylov-schur, which slices a symmetric pencil's interval; arpack; or ciss
 *   --factorization F   one of FACTORIZATIONS
 *   --shift X|products  where a request for an end inverts, or that it only multiplies
 *   --ncv N, --mpd N    the sizes of the basis; when slicing, that of each shift
 *   --ritz-tol T        SLEPc's tolerance; a small one brings out multiple eigenvalues
 *
 * Any other option of SLEPc may be given in PETSC_OPTIONS. */
#include <complex.h>
#include <slepceps.h>
#include <unistd.h>

enum { CISS_MOMENTS = 8, CISS_NODES = 32, LINE = 256 };

/* Its name, its kind, its package, and an ordering in place of the package's own. */
static const char *const FACTORIZATIONS[][4] = {
    {"petsc", PCLU, MATSOLVERPETSC, MATORDERINGND},
    {"petsc-amd", PCLU, MATSOLVERPETSC, MATORDERINGAMD},
    {"klu", PCLU, MATSOLVERKLU},
    {"umfpack", PCLU, MATSOLVERUMFPACK},
    {"mumps", PCLU, MATSOLVERMUMPS},
    {"petsc-ldl", PCCHOLESKY, MATSOLVERPETSC, MATORDERINGAMD},
    {"mumps-ldl", PCCHOLESKY, MATSOLVERMUMPS},
    {"cholmod", PCCHOLESKY, MATSOLVERCHOLMOD},
    {NULL},
};

static char **arguments;
static Mat a, b;
static PetscInt n, count;
static PetscBool is_hermitian = PETSC_TRUE, is_complex;
static double least_diagonal[2] = {INFINITY, 1}; /* of A and B */
static double complex center, half; /* half a region's width, plus i times half its height */

static void require(int condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(EXIT_FAILURE);
    }
}

static void check(PetscErrorCode code) {
    require(code == 0, "SLEPc has failed");
}

/* The flag's last value. */
static const char *option(const char *flag, const char *fallback) {
    for (char **word = arguments; word[0] && word[1]; word++)
        fallback = strcmp(*word, flag) == 0 ? word[1] : fallback;
    return fallback;
}

/* The number that a request for an end of the spectrum wants, or NULL. */
static const char *number_at_an_end(void) {
    return option("--lowest",
                  option("--highest",
                         option("--leftmost", option("--rightmost", option("--largest", NULL)))));
}

static PetscInt size_option(const char *flag) {
    const PetscInt size = (PetscInt)strtol(option(flag, "0"), NULL, 10);
    return size > 0 ? PetscMin(size, n) : PETSC_DEFAULT;
}

static int is_method(const char *name) {
    return strcmp(option("--method", "krylov-schur"), name) == 0;
}

static void read_region(void) {
    char *end = NULL;
    double v[4] = {0};
    center = strtod(option("--center", "0"), &end);
    center = *end == 'i' || *end == 'j' ? center * I : center + strtod(end, NULL) * I;
    const char *list = option("--rectangle", option("--interval", NULL));
    const char *text = list ? list : option("--ellipse", option("--radius", "0"));
    int given = 0;
    for (; given < 4 && *text; text = end + (*end == ','))
        v[given++] = strtod(text, &end);
    require(isfinite(v[0] + v[1]), "a shift needs a bounded region");
    half = v[0] + v[given > 1] * I;
    if (list) {
        center = (v[0] + v[1]) / 2 + (v[2] + v[3]) / 2 * I;
        half = (v[1] - v[0]) / 2 + (given == 4 ? (v[3] - v[2]) / 2 : 1e-6 * hypot(v[0], v[1])) * I;
    }
}

static int is_inside(double complex z) {
    const double x = fabs(creal(z - center)) / creal(half);
    const double y = fabs(cimag(z - center)) / cimag(half);
    return (option("--center", NULL) ? hypot(x, y) : fmax(x, y)) <= 1 + 1e-9;
}

/* The first pass counts the rows' entries. PETSc's own LU needs every diagonal entry, even a zero.
 */
static Mat read_matrix(const char *path, double *least) {
    char line[LINE];
    Mat matrix = NULL;
    PetscInt *lengths = NULL;
    for (int pass = 0; pass < 2; pass++) {
        FILE *file = fopen(path, "r");
        require(file && fgets(line, LINE, file) && fgets(line, LINE, file), "cannot read a matrix");
        n = (PetscInt)strtol(line, NULL, 10);
        check(pass ? MatCreateSeqAIJ(PETSC_COMM_SELF, n, n, 0, lengths, &matrix)
                   : PetscCalloc1(n, &lengths));
        for (char *end = NULL; fgets(line, LINE, file);) {
            const PetscInt i = (PetscInt)strtol(line, &end, 10) - 1;
            const PetscInt j = (PetscInt)strtol(end, &end, 10) - 1;
            const double re = pass ? strtod(end, &end) : 0;
            lengths[i] += i != j;
            if (pass)
                check(MatSetValue(matrix, i, j, (PetscScalar)(re + strtod(end, NULL) * I),
                                  ADD_VALUES));
        }
        for (PetscInt i = 0; i < n; i++)
            if (pass)
                check(MatSetValue(matrix, i, i, 0, ADD_VALUES));
            else
                lengths[i]++;
        fclose(file);
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY) ||
          MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    Vec diagonal = NULL;
    PetscBool answer = PETSC_FALSE;
    check(MatCreateVecs(matrix, &diagonal, NULL) || MatGetDiagonal(matrix, diagonal) ||
          VecMin(diagonal, NULL, least) || VecDestroy(&diagonal) || PetscFree(lengths));
    check(MatIsHermitian(matrix, 0, &answer) || MatSetOption(matrix, MAT_HERMITIAN, answer));
    is_hermitian = is_hermitian && answer;
    return matrix;
}

static void choose_factorization(KSP linear, const char *fallback) {
    const char *const(*entry)[4] = FACTORIZATIONS;
    while ((*entry)[0] && strcmp((*entry)[0], option("--factorization", fallback)) != 0)
        entry++;
    require((*entry)[0] != NULL, "there is no such factorization");
    require(is_hermitian || strcmp((*entry)[1], PCLU) == 0, "Cholesky needs a Hermitian pencil");
    PC factors = NULL;
    check(KSPSetType(linear, KSPPREONLY) || KSPGetPC(linear, &factors) ||
          PCSetType(factors, (*entry)[1]) || PCFactorSetMatSolverType(factors, (*entry)[2]) ||
          ((*entry)[3] && PCFactorSetMatOrderingType(factors, (*entry)[3])));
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

/* Sets the indices of the wanted pairs, and returns their number. */
static PetscInt select_pairs(EPS solver, int is_by_number, PetscInt *indices) {
    PetscInt converged = 0, found = 0;
    check(EPSGetConverged(solver, &converged));
    for (PetscInt k = 0; k < PetscMin(converged, n); k++) {
        PetscScalar re = 0, im = 0;
        check(EPSGetEigenvalue(solver, k, &re, &im));
        if (is_by_number ? k < count : is_inside(re + im * I))
            indices[found++] = k;
    }
    return found;
}

/* SLEPc forms all the vectors when the first is asked for, so the clock runs until then. */
static void report(EPS solver, const PetscInt *indices, PetscInt found, double start) {
    Vec parts[2] = {NULL, NULL};
    check(MatCreateVecs(a, &parts[0], &parts[1]) ||
          (found > 0 && EPSGetEigenvector(solver, indices[0], parts[0], parts[1])));
    printf("{\"version\": \"SLEPc %d.%d.%d\", \"seconds\": {\"solve\": %.6f}, \"eigenvalues\": [",
           SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR, MPI_Wtime() - start);
    FILE *file = fopen(option("--vectors", "X.mtx"), "w");
    require(file != NULL, "cannot write the vectors");
    int is_real = !PetscDefined(USE_COMPLEX);
    for (PetscInt k = 0; k < found; k++) {
        PetscScalar re = 0, im = 0;
        check(EPSGetEigenvalue(solver, indices[k], &re, &im));
        is_real &= im == 0;
    }
    fprintf(file, "%%%%MatrixMarket matrix array %s general\n%d %d\n", is_real ? "real" : "complex",
            (int)n, (int)found);
    for (PetscInt k = 0; k < found; k++) {
        PetscScalar re = 0, im = 0;
        const PetscScalar *x = NULL, *y = NULL;
        check(EPSGetEigenpair(solver, indices[k], &re, &im, parts[0], parts[1]) ||
              VecGetArrayRead(parts[0], &x) || VecGetArrayRead(parts[1], &y));
        printf("%s[%.17g, %.17g]", k ? ", " : "", creal(re + im * I), cimag(re + im * I));
        for (PetscInt i = 0; i < n; i++)
            fprintf(file, is_real ? "%.17g\n" : "%.17g %.17g\n", creal(x[i] + y[i] * I),
                    cimag(x[i] + y[i] * I));
        check(VecRestoreArrayRead(parts[0], &x) || VecRestoreArrayRead(parts[1], &y));
    }
    require(fclose(file) == 0 && puts("]}") >= 0, "cannot write the vectors");
}

static void hand_on_if_complex(const char *path) {
    char line[LINE] = "", program[FILENAME_MAX] = "";
    FILE *file = fopen(path, "r");
    require(file && fgets(line, LINE, file) && fclose(file) == 0, "cannot read a matrix");
    is_complex = strstr(line, "complex") != NULL;
    if (PetscDefined(USE_COMPLEX) || !(is_complex || cimag(center) != 0 || is_method("ciss")))
        return;
    const ssize_t length = readlink("/proc/self/exe", program, FILENAME_MAX - LINE);
    snprintf(program + PetscMax(length, 0), LINE, "_complex");
    execv(program, arguments);
    require(0, "cannot start the complex build");
}

int main(int argc, char **argv) {
    const char *paths[2] = {NULL, NULL};
    arguments = argv;
    for (int k = 1; k + 1 < argc; k++)
        if (strncmp(argv[k], "--", 2) == 0)
            k++;
        else
            paths[paths[0] != NULL] = argv[k];
    const char *number = option("--nearest", number_at_an_end());
    require(paths[0] && (number || option("--count", NULL)), "it needs a matrix and a count");
    require(!number || !is_method("ciss"), "CISS takes only a region");
    count = (PetscInt)strtol(number ? number : option("--count", "0"), NULL, 10);
    read_region();
    hand_on_if_complex(paths[0]);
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
        const PetscInt found = select_pairs(solver, number != NULL, indices);
        if (found >= count) {
            report(solver, indices, found, start);
            return SlepcFinalize();
        }
        require(!number && !is_method("ciss") && wanted < PetscMin(n, 16 * PetscMax(64, count)),
                "too few eigenvalues were found");
        check(EPSDestroy(&solver));
    }
}
