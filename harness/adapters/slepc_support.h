/* What with_slepc does alike for pencils and for nonlinear problems: its options, files and output.
 */
#ifndef ADAPTERS_SLEPC_SUPPORT_H
#define ADAPTERS_SLEPC_SUPPORT_H

#include <complex.h>
#include <slepceps.h>

enum { CISS_MOMENTS = 8, CISS_NODES = 32, MOST_FILES = 64 };

extern char **arguments;
extern PetscInt n, count;
extern PetscBool is_hermitian, is_complex;
extern double complex center, half; /* half a region's width, plus i times half its height */

/* Both end the process on a failure. */
void require(int condition, const char *message);
void check(PetscErrorCode code);

/* The flag's last value. */
const char *option(const char *flag, const char *fallback);
PetscInt size_option(const char *flag);
int is_method(const char *name);

double complex read_complex(const char *text);
void read_region(void);
int is_inside(double complex z);

/* *least is its smallest diagonal entry. */
Mat read_matrix(const char *path, double *least);

/* The real build becomes the complex one, if the work needs that. */
void hand_on_if_complex(const char *path, int needs_complex);

void choose_factorization(KSP linear, const char *fallback);

/* The converged pairs of any of SLEPc's solvers. */
typedef struct {
    void *solver;
    PetscInt converged;
    PetscErrorCode (*get)(void *solver, PetscInt k, PetscScalar *re, PetscScalar *im, Vec x, Vec y);
} Pairs;

/* Sets the indices of the wanted pairs, and returns their number. */
PetscInt select_pairs(Pairs pairs, int is_by_number, PetscInt *indices);

/* Prints the answer, and writes its vectors. */
void report(Pairs pairs, Mat like, const PetscInt *indices, PetscInt found, double start);

/* By PEP or NEP. The request has been read. */
int solve_terms(int terms, const char *const *paths);

#endif
