/* The variables of a MATLAB file, through matio. */
#include "files/formats.h"

#ifndef RFEAST_HAS_MATIO

bool matlab_read(Source *source, const char *path, const char **wanted, StoredMatrix *stored,
                 rfeast_error *error) {
    (void)path, (void)wanted, (void)stored;
    return FAIL_AT(&source->place, error,
                   "the file is MATLAB's, and this build has no matio; install libmatio-dev and "
                   "build again, or save the matrix in Matrix Market form");
}

#else

#include "files/choices.h"
#include "files/matlab_frame.h"
#include "files/matlab_hdf5.h"
#include "support/turns.h"

#include <matio.h>
#include <stdio.h>
#include <string.h>

enum { NAME_BYTES = 256 };

/* A variable, or a field or cell within one. */
typedef struct {
    matvar_t *own, *variable;
} Node;

typedef struct {
    mat_t *file;
    Choices names;
    Node *nodes; /* one for each name */
    int64_t capacity, variables;
} Contents;

/* matio reports through one global function. */
static _Thread_local char complaint[200];

static void note_complaint(int level, const char *message) {
    if (!*complaint && (level & ((MATIO_LOG_LEVEL_ERROR) | (MATIO_LOG_LEVEL_CRITICAL))))
        snprintf(complaint, sizeof complaint, "%.*s", (int)strcspn(message, "\n"), message);
}

// NOLINTNEXTLINE(readability-non-const-parameter)
static void note_writable_complaint(int level, char *message) {
    note_complaint(level, message);
}

/* The message is const in matio 1.5.28, and is not in 1.5.23. */
static void listen_for_complaints(void) {
    typedef int (*TakesWritable)(const char *, void (*)(int, char *));
    *complaint = '\0';
    Mat_LogInitFunc("rfeast", _Generic(&Mat_LogInitFunc,
                        TakesWritable: note_writable_complaint,
                        default: note_complaint));
}

static bool fail_damaged(const Place *place, rfeast_error *error) {
    return FAIL_AT(place, error,
                   "the MATLAB file is damaged or truncated%s%s%s; copy or save it again",
                   *complaint ? " (" : "", complaint, *complaint ? ")" : "");
}

static bool is_numeric(const matvar_t *node) {
    return node->rank == 2 && node->dims && node->class_type >= MAT_C_SPARSE &&
           node->class_type <= MAT_C_UINT64;
}

static bool add_node(Contents *contents, Node node, const char *name, rfeast_error *error) {
    const matvar_t *own = node.own;
    const bool has_numbers = is_numeric(own);
    Node *nodes = reserve_next(contents->nodes, contents->names.count, &contents->capacity,
                               sizeof node, error);
    if (!nodes)
        return false;
    contents->nodes = nodes;
    contents->nodes[contents->names.count] = node;
    return choices_add_variable(&contents->names, name, has_numbers ? (int64_t)own->dims[0] : 0,
                                has_numbers ? (int64_t)own->dims[1] : 0, error);
}

/* Names are as in MATLAB: s.K, s(2).K and c{3}. */
static bool add_children(Contents *contents, int64_t index, rfeast_error *error) {
    const Node parent = contents->nodes[index];
    const char *stem = contents->names.items[index].name;
    const bool is_cell = parent.own->class_type == MAT_C_CELL;
    if ((!is_cell && parent.own->class_type != MAT_C_STRUCT) || !parent.own->data)
        return true;
    const size_t count = parent.own->nbytes / sizeof(matvar_t *);
    const size_t fields = is_cell ? 1 : Mat_VarGetNumberOfFields(parent.own);
    char *const *field_names = is_cell ? NULL : Mat_VarGetStructFieldnames(parent.own);
    for (size_t k = 0; k < count && fields > 0; k++) {
        const Node child = {((matvar_t **)parent.own->data)[k], parent.variable};
        const char *field = field_names && field_names[k % fields] ? field_names[k % fields] : "";
        char name[NAME_BYTES];
        if (is_cell)
            snprintf(name, sizeof name, "%s{%zu}", stem, k + 1);
        else if (count > fields)
            snprintf(name, sizeof name, "%s(%zu).%s", stem, k / fields + 1, field);
        else
            snprintf(name, sizeof name, "%s.%s", stem, field);
        if (child.own && !add_node(contents, child, name, error))
            return false;
    }
    return true;
}

/* In version 4 the shape of a sparse matrix follows its entries. Nothing is compressed there. */
static bool is_read_when_listed(mat_t *file) {
    return Mat_GetVersion(file) == MAT_FT_MAT4;
}

/* h5py pads the name of a class otherwise than MATLAB does, and matio 1.5.23 then loses it. */
static bool has_lost_classes(const Contents *contents) {
    bool is_lost = Mat_GetVersion(contents->file) == MAT_FT_MAT73 && contents->names.count > 0;
    for (int64_t k = 0; k < contents->names.count; k++)
        is_lost &= contents->nodes[k].own->class_type == MAT_C_EMPTY;
    return is_lost;
}

static bool list_contents(Contents *contents, const Place *place, rfeast_error *error) {
    for (;;) {
        *complaint = '\0';
        matvar_t *variable =
            (is_read_when_listed(contents->file) ? Mat_VarReadNext
                                                 : Mat_VarReadNextInfo)(contents->file);
        if (!variable)
            break;
        if (!add_node(contents, (Node){variable, variable}, variable->name ? variable->name : "",
                      error)) {
            Mat_VarFree(variable);
            return false;
        }
    }
    contents->variables = contents->names.count;
    if (has_lost_classes(contents))
        return FAIL_AT(place, error,
                       "matio knows the class of none of its variables, as happens with files from "
                       "h5py and hdf5storage; save it with scipy.io.savemat or with MATLAB");
    bool ok = !*complaint || fail_damaged(place, error);
    for (int64_t k = 0; ok && k < contents->names.count; k++)
        ok = add_children(contents, k, error);
    return ok;
}

static double number_at(const void *data, enum matio_types type, size_t k) {
    switch (type) {
    case MAT_T_DOUBLE:
        return ((const double *)data)[k];
    case MAT_T_SINGLE:
        return ((const float *)data)[k];
    case MAT_T_INT8:
        return ((const int8_t *)data)[k];
    case MAT_T_UINT8:
        return ((const uint8_t *)data)[k];
    case MAT_T_INT16:
        return ((const int16_t *)data)[k];
    case MAT_T_UINT16:
        return ((const uint16_t *)data)[k];
    case MAT_T_INT32:
        return ((const int32_t *)data)[k];
    case MAT_T_UINT32:
        return ((const uint32_t *)data)[k];
    case MAT_T_INT64:
        return (double)((const int64_t *)data)[k];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)data)[k];
    default:
        return NAN;
    }
}

static bool has_values(const matvar_t *matrix, const void *data) {
    const mat_complex_split_t *parts = data;
    return data && (!matrix->isComplex || (parts->Re && parts->Im));
}

static double complex value_at(const matvar_t *matrix, const void *data, size_t k) {
    const mat_complex_split_t *parts = data;
    if (!matrix->isComplex)
        return number_at(data, matrix->data_type, k);
    return complex_of(number_at(parts->Re, matrix->data_type, k),
                      number_at(parts->Im, matrix->data_type, k));
}

static bool copy_dense(const matvar_t *matrix, const Place *place, StoredMatrix *stored,
                       rfeast_error *error) {
    const size_t n = (size_t)stored->n;
    if (!has_values(matrix, matrix->data) || matrix->nbytes < n * n * Mat_SizeOf(matrix->data_type))
        return fail_damaged(place, error);
    for (size_t k = 0; k < n * n; k++)
        if (!stored_add(stored, place, (int)(k % n), (int)(k / n),
                        value_at(matrix, matrix->data, k), error))
            return false;
    return true;
}

static bool copy_sparse(const matvar_t *matrix, const Place *place, StoredMatrix *stored,
                        rfeast_error *error) {
    const mat_sparse_t *sparse = matrix->data;
    const int n = stored->n;
    if (!sparse || !sparse->jc || sparse->njc != (uint32_t)n + 1 || sparse->jc[0] != 0)
        return fail_damaged(place, error);
    const uint32_t count = sparse->jc[n];
    if (count > 0 && (!sparse->ir || count > sparse->nir || count > sparse->ndata ||
                      !has_values(matrix, sparse->data)))
        return fail_damaged(place, error);
    if (!stored_set_size(stored, place, n, n, count, error))
        return false;
    for (int j = 0; j < n; j++) {
        if (sparse->jc[j + 1] < sparse->jc[j] || sparse->jc[j + 1] > count)
            return fail_damaged(place, error);
        for (uint32_t p = sparse->jc[j]; p < sparse->jc[j + 1]; p++) {
            if (sparse->ir[p] >= (uint32_t)n)
                return fail_damaged(place, error);
            if (!stored_add(stored, place, (int)sparse->ir[p], j, value_at(matrix, sparse->data, p),
                            error))
                return false;
        }
    }
    return true;
}

/* matio reads a variable whole, so the sizes are checked before it does. */
static bool read_node(mat_t *file, Node node, const Source *source, StoredMatrix *stored,
                      rfeast_error *error) {
    const Place *place = &source->place;
    const matvar_t *matrix = node.own;
    if (!is_numeric(matrix))
        return FAIL_AT(place, error, "this is no matrix of numbers; choose another name");
    const bool is_sparse = matrix->class_type == MAT_C_SPARSE;
    const int64_t rows = (int64_t)matrix->dims[0];
    if (!stored_set_size(stored, place, rows, (int64_t)matrix->dims[1], 0, error) ||
        !stored_set_size(stored, place, rows, rows, is_sparse ? 0 : rows * rows, error))
        return false;
    const double values = is_sparse ? 0 : (double)(rows * rows) * (matrix->isComplex ? 2 : 1);
    if (!source_allows(source, values, error) ||
        !reading_has_room(stored->options, place, values * sizeof(double), error))
        return false;
    *complaint = '\0';
    if ((!is_read_when_listed(file) && Mat_VarReadDataAll(file, node.variable) != 0) ||
        (*complaint && matrix == node.variable))
        return fail_damaged(place, error);
    return (is_sparse ? copy_sparse : copy_dense)(matrix, place, stored, error);
}

/* matio may stop without a word at a variable that it does not understand. */
static bool pick_node(const Contents *contents, const MatlabFile *file, const Place *place,
                      const char **wanted, int64_t *picked, rfeast_error *error) {
    const bool is_named = **wanted != '\0';
    const bool ok = choices_pick(&contents->names, place, wanted, picked, error);
    if ((ok && is_named) || contents->variables >= file->variables)
        return ok;
    return FAIL_AT(place, error,
                   "matio reads only the first %lld of its %lld variables; name one of those, or "
                   "save the matrix in a file of its own",
                   (long long)contents->variables, (long long)file->variables);
}

static bool read_named(Source *source, const MatlabFile *file, const char **wanted,
                       StoredMatrix *stored, rfeast_error *error) {
#ifdef RFEAST_HAS_HDF5
    if (file->is_hdf5)
        return matlab_hdf5_read(source, file->path, wanted, stored, error);
#endif
    listen_for_complaints();
    Contents contents = {.file = Mat_Open(file->path, MAT_ACC_RDONLY)};
    int64_t picked = 0;
    bool ok = ((contents.file && !*complaint) || fail_damaged(&source->place, error)) &&
              list_contents(&contents, &source->place, error) &&
              pick_node(&contents, file, &source->place, wanted, &picked, error);
    if (ok && contents.nodes) {
        source_name_part(source, contents.names.items[picked].name);
        ok = read_node(contents.file, contents.nodes[picked], source, stored, error);
    }
    for (int64_t k = 0; contents.nodes && k < contents.names.count; k++)
        if (contents.nodes[k].own == contents.nodes[k].variable)
            Mat_VarFree(contents.nodes[k].own);
    free(contents.nodes);
    choices_free(&contents.names);
    if (contents.file)
        Mat_Close(contents.file);
    return ok;
}

bool matlab_read(Source *source, const char *path, const char **wanted, StoredMatrix *stored,
                 rfeast_error *error) {
    MatlabFile file;
    bool ok = matlab_frame_open(&file, source, path, stored->options, error);
    if (ok) {
        /* Neither matio nor HDF5 need be thread-safe. */
        turn_take(TURN_MATLAB_FILES);
        ok = read_named(source, &file, wanted, stored, error);
        turn_release(TURN_MATLAB_FILES);
    }
    matlab_frame_close(&file);
    return ok;
}

#endif
