#include "problems/builtin.h"

#include "problems/family.h"
#include "problems/modal.h"

#include <math.h>
#include <string.h>

static const char PREFIX[] = "builtin:";
static const char MASS_SUFFIX[] = "-mass";

/* A family, or else one of a model's two matrices. */
typedef struct {
    const Family *family;
    const Model *model;
    bool is_b;
    int64_t size;
} Builtin;

bool builtin_is_source(const char *source) {
    return strncmp(source, PREFIX, strlen(PREFIX)) == 0;
}

static const Family *family_named(const char *name) {
    const Family *const lists[] = {STENCIL_FAMILIES, LATTICE_FAMILIES, CONSTRAINED_FAMILIES,
                                   ELASTIC_FAMILIES, ATTACHMENT_FAMILIES};
    for (int k = 0; k < LENGTH(lists); k++)
        for (const Family *family = lists[k]; family->name; family++)
            if (strcmp(family->name, name) == 0)
                return family;
    return NULL;
}

static Builtin find_builtin(const char *source) {
    const char *start = source + strlen(PREFIX);
    const size_t length = strcspn(start, ":");
    char *name = format_text("%.*s", (int)length, start);
    char *suffix = strrchr(name, '-');
    Builtin builtin = {.family = family_named(name),
                       .is_b = suffix && strcmp(suffix, MASS_SUFFIX) == 0};
    if (builtin.is_b)
        *suffix = '\0';
    builtin.model = model_named(name);
    free(name);
    const bool is_model = builtin.model && !(builtin.is_b && builtin.model->is_standard);
    if (!start[length] || !(builtin.family || is_model))
        die("'%s' is no built-in matrix with its size; docs/suite.md lists them", source);
    const double size = parse_number(start + length + 1, source);
    if (size < 1 || size > 2e6 || size != floor(size))
        die("%s: the size must be a whole number from 1 to 2000000", source);
    builtin.size = (int64_t)size;
    return builtin;
}

rfeast_matrix *builtin_matrix(const char *source) {
    const Builtin builtin = find_builtin(source);
    Triplets triplets = {0};
    if (builtin.family)
        builtin.family->build(&triplets, builtin.size);
    else
        modal_matrix(&triplets, builtin.model, builtin.size, builtin.is_b);
    double *values = (double *)triplets.values;
    for (int64_t k = 0; k < triplets.count && !triplets.is_complex; k++)
        values[k] = values[2 * k];
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    require(rfeast_matrix_from_triplets(triplets.n, triplets.count, triplets.rows, triplets.columns,
                                        values, triplets.is_complex ? RFEAST_COMPLEX : RFEAST_REAL,
                                        &matrix, &error),
            &error);
    free(triplets.rows);
    free(triplets.columns);
    free(triplets.values);
    return matrix;
}

/* The source of the B with which the formula holds; NULL if there is no formula. */
static char *partner_of(Builtin builtin) {
    const Family *family = builtin.family;
    if (family ? !family->spectrum : builtin.is_b)
        return NULL;
    if (family ? !family->partner : builtin.model->is_standard)
        return format_text("-");
    return format_text("%s%s%s:%lld", PREFIX, family ? family->partner : builtin.model->name,
                       family ? "" : MASS_SUFFIX, (long long)builtin.size);
}

double complex *builtin_spectrum(const Problem *problem) {
    if (problem->terms.count > 0 || !builtin_is_source(problem->source[0]))
        return NULL;
    const Builtin builtin = find_builtin(problem->source[0]);
    char *partner = partner_of(builtin);
    const bool is_pencil = partner && strcmp(partner, problem->source[1]) == 0;
    free(partner);
    if (!is_pencil)
        return NULL;
    double complex *values = must_allocate(problem->n, sizeof *values);
    if (builtin.family)
        builtin.family->spectrum(values, builtin.size);
    else
        modal_spectrum(values, builtin.model, builtin.size);
    return values;
}
