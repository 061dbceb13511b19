#include "slepc_support.h"

#include <unistd.h>

enum { LINE = 256 };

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

char **arguments;
PetscInt n, count;
PetscBool is_hermitian = PETSC_TRUE, is_complex;
double complex center, half;

void require(int condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(EXIT_FAILURE);
    }
}

void check(PetscErrorCode code) {
    require(code == 0, "SLEPc has failed");
}

const char *option(const char *flag, const char *fallback) {
    for (char **word = arguments; word[0] && word[1]; word++)
        fallback = strcmp(*word, flag) == 0 ? word[1] : fallback;
    return fallback;
}

PetscInt size_option(const char *flag) {
    const PetscInt size = (PetscInt)strtol(option(flag, "0"), NULL, 10);
    return size > 0 ? PetscMin(size, n) : PETSC_DEFAULT;
}

int is_method(const char *name) {
    return strcmp(option("--method", "krylov-schur"), name) == 0;
}

double complex read_complex(const char *text) {
    char *end = NULL;
    const double first = strtod(text, &end);
    return *end == 'i' || *end == 'j' ? first * I : first + strtod(end, NULL) * I;
}

void read_region(void) {
    char *end = NULL;
    double v[4] = {0};
    center = read_complex(option("--center", "0"));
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

int is_inside(double complex z) {
    const double x = fabs(creal(z - center)) / creal(half);
    const double y = fabs(cimag(z - center)) / cimag(half);
    return (option("--center", NULL) ? hypot(x, y) : fmax(x, y)) <= 1 + 1e-9;
}

/* The first pass counts the rows' entries. PETSc's own LU needs every diagonal entry, even a zero.
 */
Mat read_matrix(const char *path, double *least) {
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

void choose_factorization(KSP linear, const char *fallback) {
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

PetscInt select_pairs(Pairs pairs, int is_by_number, PetscInt *indices) {
    PetscInt found = 0;
    for (PetscInt k = 0; k < pairs.converged; k++) {
        PetscScalar re = 0, im = 0;
        check(pairs.get(pairs.solver, k, &re, &im, NULL, NULL));
        if (is_by_number ? k < count : is_inside(re + im * I))
            indices[found++] = k;
    }
    return found;
}

/* SLEPc forms all the vectors when the first is asked for, so the clock runs until then. */
void report(Pairs pairs, Mat like, const PetscInt *indices, PetscInt found, double start) {
    Vec parts[2] = {NULL, NULL};
    check(MatCreateVecs(like, &parts[0], &parts[1]) ||
          (found > 0 && pairs.get(pairs.solver, indices[0], &(PetscScalar){0}, &(PetscScalar){0},
                                  parts[0], parts[1])));
    printf("{\"version\": \"SLEPc %d.%d.%d\", \"seconds\": {\"solve\": %.6f}, \"eigenvalues\": [",
           SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR, MPI_Wtime() - start);
    FILE *file = fopen(option("--vectors", "X.mtx"), "w");
    require(file != NULL, "cannot write the vectors");
    int is_real = !PetscDefined(USE_COMPLEX);
    for (PetscInt k = 0; k < found; k++) {
        PetscScalar re = 0, im = 0;
        check(pairs.get(pairs.solver, indices[k], &re, &im, NULL, NULL));
        is_real &= im == 0;
    }
    fprintf(file, "%%%%MatrixMarket matrix array %s general\n%d %d\n", is_real ? "real" : "complex",
            (int)n, (int)found);
    for (PetscInt k = 0; k < found; k++) {
        PetscScalar re = 0, im = 0;
        const PetscScalar *x = NULL, *y = NULL;
        check(pairs.get(pairs.solver, indices[k], &re, &im, parts[0], parts[1]) ||
              VecGetArrayRead(parts[0], &x) || VecGetArrayRead(parts[1], &y));
        printf("%s[%.17g, %.17g]", k ? ", " : "", creal(re + im * I), cimag(re + im * I));
        for (PetscInt i = 0; i < n; i++)
            fprintf(file, is_real ? "%.17g\n" : "%.17g %.17g\n", creal(x[i] + y[i] * I),
                    cimag(x[i] + y[i] * I));
        check(VecRestoreArrayRead(parts[0], &x) || VecRestoreArrayRead(parts[1], &y));
    }
    require(fclose(file) == 0 && puts("]}") >= 0, "cannot write the vectors");
}

void hand_on_if_complex(const char *path, int needs_complex) {
    char line[LINE] = "", program[FILENAME_MAX] = "";
    FILE *file = fopen(path, "r");
    require(file && fgets(line, LINE, file) && fclose(file) == 0, "cannot read a matrix");
    is_complex = strstr(line, "complex") != NULL;
    if (PetscDefined(USE_COMPLEX) ||
        !(needs_complex || is_complex || cimag(center) != 0 || is_method("ciss")))
        return;
    const ssize_t length = readlink("/proc/self/exe", program, FILENAME_MAX - LINE);
    snprintf(program + PetscMax(length, 0), LINE, "_complex");
    execv(program, arguments);
    require(0, "cannot start the complex build");
}
