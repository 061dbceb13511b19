/* Each variable is an object at the root, with its class in the attribute MATLAB_class. A full
 * matrix is a dataset, stored by columns. A sparse one is a group of jc, ir and data. A structure
 * is a group of its fields. Cells, and the fields of an array of structures, hold references. */
#include "files/matlab_hdf5.h"

#ifdef RFEAST_HAS_HDF5

#include "files/choices.h"

#include <hdf5.h>
#include <stdio.h>
#include <string.h>

enum { NAME_BYTES = 256, CLASS_BYTES = 32 };

/* References can form loops. Each true object takes more of the file than this, but empty cells
 * share one, for which there is an allowance. */
enum { LEAST_OBJECT_BYTES = 64, FREE_NODES = 1 << 16 };

typedef enum { KIND_OTHER, KIND_FULL, KIND_SPARSE, KIND_STRUCTURE, KIND_CELL } Kind;

typedef struct {
    hobj_ref_t reference;
    Kind kind;
    int64_t rows, columns;
} Node;

typedef struct {
    hid_t file;
    const Source *source;
    const rfeast_read_options *options;
    Choices names;
    Node *nodes; /* one for each name */
    int64_t capacity;
} Contents;

static bool fail_damaged(const Contents *contents, rfeast_error *error) {
    return FAIL_AT(&contents->source->place, error,
                   "the MATLAB file is damaged or truncated; copy or save it again");
}

static void release(hid_t id) {
    if (id >= 0)
        H5Idec_ref(id);
}

/* Other kinds of link may lead to other files. */
static hid_t open_child(hid_t group, const char *name) {
    H5L_info_t link;
    return H5Lget_info(group, name, &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_HARD
               ? H5Oopen(group, name, H5P_DEFAULT)
               : H5I_INVALID_HID;
}

static hid_t open_reference(const Contents *contents, hobj_ref_t reference) {
    return H5Rdereference2(contents->file, H5P_DEFAULT, H5R_OBJECT, &reference);
}

static bool read_attribute(hid_t object, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const bool ok =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    release(space);
    release(attribute);
    return ok;
}

/* "" if there is none. h5py writes a str with a variable length. */
static void read_class(hid_t object, char class[CLASS_BYTES]) {
    const hid_t attribute = H5Aopen(object, "MATLAB_class", H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    char *text = NULL;
    memset(class, 0, CLASS_BYTES);
    if (H5Tis_variable_str(type) > 0) {
        if (read_attribute(object, "MATLAB_class", type, (void *)&text) && text)
            snprintf(class, CLASS_BYTES, "%s", text);
        H5free_memory(text);
    } else if (H5Tget_class(type) == H5T_STRING && H5Tget_size(type) < CLASS_BYTES) {
        read_attribute(object, "MATLAB_class", type, class);
    }
    release(type);
    release(attribute);
}

/* -1 unless it is a dataset. `sides` gets the two sizes of one that has two. */
static int64_t count_items(hid_t dataset, hsize_t sides[2]) {
    const hid_t space = H5Dget_space(dataset);
    const int64_t count = H5Sget_simple_extent_npoints(space);
    if (sides && H5Sget_simple_extent_ndims(space) == 2)
        H5Sget_simple_extent_dims(space, sides, NULL);
    release(space);
    return count;
}

static H5T_class_t class_of_items(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t class = H5Tget_class(type);
    release(type);
    return class;
}

static bool is_numeric(const char *class) {
    static const char *const classes[] = {"double", "single", "logical", "int8",  "uint8", "int16",
                                          "uint16", "int32",  "uint32",  "int64", "uint64"};
    for (size_t k = 0; k < sizeof classes / sizeof *classes; k++)
        if (strcmp(class, classes[k]) == 0)
            return true;
    return false;
}

static Node describe(hid_t object) {
    Node node = {0};
    char class[CLASS_BYTES];
    hsize_t sides[2] = {0};
    read_class(object, class);
    const bool is_group = H5Iget_type(object) == H5I_GROUP;
    if (H5Rcreate(&node.reference, object, ".", H5R_OBJECT, -1) < 0 ||
        H5Aexists(object, "MATLAB_empty") > 0)
        return node;
    if (is_group && read_attribute(object, "MATLAB_sparse", H5T_NATIVE_INT64, &node.rows)) {
        const hid_t starts = open_child(object, "jc");
        node.kind = KIND_SPARSE;
        node.columns = count_items(starts, NULL) - 1;
        release(starts);
    } else if (is_group) {
        node.kind = strcmp(class, "struct") == 0 ? KIND_STRUCTURE : KIND_OTHER;
    } else if (is_numeric(class) && count_items(object, sides) > 0 && sides[0] > 0) {
        node = (Node){node.reference, KIND_FULL, (int64_t)sides[1], (int64_t)sides[0]};
    } else if (strcmp(class, "cell") == 0) {
        node.kind = KIND_CELL;
    }
    return node;
}

static bool add_node(Contents *contents, hid_t object, const char *name, rfeast_error *error) {
    const Node node = describe(object);
    if (contents->names.count > FREE_NODES + contents->source->file_size / LEAST_OBJECT_BYTES)
        return FAIL_AT(&contents->source->place, error,
                       "it has too many cells and fields for its size; save the matrix in a file "
                       "of its own");
    Node *nodes = reserve_next(contents->nodes, contents->names.count, &contents->capacity,
                               sizeof node, error);
    if (!nodes)
        return false;
    contents->nodes = nodes;
    contents->nodes[contents->names.count] = node;
    return choices_add_variable(&contents->names, name, node.rows, node.columns, error);
}

/* Reads a whole dataset, which must lie in this file and have at least `least` items. */
static bool read_items(const Contents *contents, hid_t dataset, hid_t type, int64_t least,
                       void **items, rfeast_error *error) {
    const int64_t count = count_items(dataset, NULL);
    const hid_t layout = H5Dget_create_plist(dataset);
    const bool is_here = H5Pget_external_count(layout) == 0 && H5Pget_layout(layout) != H5D_VIRTUAL;
    release(layout);
    const size_t size = H5Tget_size(type);
    if (count < least || !is_here || size == 0)
        return fail_damaged(contents, error);
    return source_allows(contents->source, (double)count, error) &&
           reading_has_room(contents->options, &contents->source->place,
                            (double)count * (double)size, error) &&
           (*items = allocate(count, size, error)) &&
           (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *items) >= 0 ||
            fail_damaged(contents, error));
}

/* Names are as in MATLAB: c{3} without a `field`, and s(2).K with one. */
static bool add_referenced(Contents *contents, hid_t dataset, const char *stem, const char *field,
                           rfeast_error *error) {
    const int64_t count = count_items(dataset, NULL);
    hobj_ref_t *references = NULL;
    bool ok = read_items(contents, dataset, H5T_STD_REF_OBJ, 0, (void **)&references, error);
    for (int64_t k = 0; ok && k < count; k++) {
        char name[NAME_BYTES];
        const hid_t object = open_reference(contents, references[k]);
        const int length =
            field ? snprintf(name, sizeof name, "%s(%lld).%s", stem, (long long)k + 1, field)
                  : snprintf(name, sizeof name, "%s{%lld}", stem, (long long)k + 1);
        ok = object < 0 || length >= NAME_BYTES || add_node(contents, object, name, error);
        release(object);
    }
    free(references);
    return ok;
}

typedef struct {
    Contents *contents;
    const char *stem; /* "" at the root */
    bool ok;
    rfeast_error *error;
} Visit;

/* MATLAB keeps the targets of references under names that start with #. */
static herr_t add_field(hid_t group, const char *field, const H5L_info_t *link, void *context) {
    Visit *visit = context;
    char name[NAME_BYTES];
    if (*field == '#' || link->type != H5L_TYPE_HARD ||
        snprintf(name, sizeof name, "%s%s%s", visit->stem, *visit->stem ? "." : "", field) >=
            NAME_BYTES)
        return 0;
    const hid_t object = open_child(group, field);
    if (object < 0)
        visit->ok = fail_damaged(visit->contents, visit->error);
    else if (H5Aexists(object, "MATLAB_class") == 0 && class_of_items(object) == H5T_REFERENCE)
        visit->ok = add_referenced(visit->contents, object, visit->stem, field, visit->error);
    else
        visit->ok = add_node(visit->contents, object, name, visit->error);
    release(object);
    return !visit->ok;
}

static bool add_fields(Contents *contents, hid_t group, const char *stem, rfeast_error *error) {
    Visit visit = {contents, stem, true, error};
    const herr_t status = H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, add_field, &visit);
    return visit.ok && (status >= 0 || fail_damaged(contents, error));
}

static bool list_contents(Contents *contents, rfeast_error *error) {
    bool ok = add_fields(contents, contents->file, "", error);
    for (int64_t k = 0; ok && k < contents->names.count; k++) {
        const Node node = contents->nodes[k];
        const char *stem = contents->names.items[k].name;
        if (node.kind != KIND_STRUCTURE && node.kind != KIND_CELL)
            continue;
        const hid_t object = open_reference(contents, node.reference);
        ok = node.kind == KIND_CELL ? add_referenced(contents, object, stem, NULL, error)
                                    : add_fields(contents, object, stem, error);
        release(object);
    }
    return ok;
}

typedef struct {
    double *numbers;
    bool is_complex; /* then the two parts alternate */
} Values;

/* HDF5 matches the parts of a compound by their names, and leaves out those it does not find. */
static bool read_values(const Contents *contents, hid_t dataset, int64_t least, Values *values,
                        rfeast_error *error) {
    const hid_t own = H5Dget_type(dataset);
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    values->is_complex = H5Tget_class(own) == H5T_COMPOUND;
    const bool has_parts = H5Tget_member_index(own, "real") >= 0 &&
                           H5Tget_member_index(own, "imag") >= 0 &&
                           H5Tinsert(pair, "real", 0, H5T_NATIVE_DOUBLE) >= 0 &&
                           H5Tinsert(pair, "imag", sizeof(double), H5T_NATIVE_DOUBLE) >= 0;
    const bool ok = (!values->is_complex || has_parts ||
                     FAIL_AT(&contents->source->place, error,
                             "the parts of its values are not called real and imag; save it with "
                             "scipy.io.savemat or with MATLAB")) &&
                    read_items(contents, dataset, values->is_complex ? pair : H5T_NATIVE_DOUBLE,
                               least, (void **)&values->numbers, error);
    release(pair);
    release(own);
    return ok;
}

static double complex value_at(Values values, int64_t k) {
    return values.is_complex ? complex_of(values.numbers[2 * k], values.numbers[2 * k + 1])
                             : values.numbers[k];
}

static bool copy_full(const Contents *contents, hid_t dataset, StoredMatrix *stored,
                      rfeast_error *error) {
    const Place *place = &contents->source->place;
    const int64_t n = stored->n;
    Values values = {0};
    bool ok = stored_set_size(stored, place, n, n, n * n, error) &&
              read_values(contents, dataset, n * n, &values, error);
    for (int64_t k = 0; ok && k < n * n; k++)
        ok = stored_add(stored, place, (int)(k % n), (int)(k / n), value_at(values, k), error);
    free(values.numbers);
    return ok;
}

static bool add_columns(const Contents *contents, const int64_t *start, const int64_t *row,
                        Values values, StoredMatrix *stored, rfeast_error *error) {
    const int n = stored->n;
    bool ok = start[0] == 0 || fail_damaged(contents, error);
    for (int j = 0; ok && j < n; j++) {
        ok =
            (start[j] <= start[j + 1] && start[j + 1] <= start[n]) || fail_damaged(contents, error);
        for (int64_t p = start[j]; ok && p < start[j + 1]; p++)
            ok = ((row[p] >= 0 && row[p] < n) || fail_damaged(contents, error)) &&
                 stored_add(stored, &contents->source->place, (int)row[p], j, value_at(values, p),
                            error);
    }
    return ok;
}

/* A matrix of zeros has no ir and no data. */
static bool copy_sparse(const Contents *contents, hid_t group, StoredMatrix *stored,
                        rfeast_error *error) {
    const hid_t parts[] = {open_child(group, "jc"), open_child(group, "ir"),
                           open_child(group, "data")};
    const int n = stored->n;
    int64_t *start = NULL;
    int64_t *row = NULL;
    Values values = {0};
    const bool ok =
        read_items(contents, parts[0], H5T_NATIVE_INT64, n + 1, (void **)&start, error) &&
        stored_set_size(stored, &contents->source->place, n, n, start[n], error) &&
        (start[n] == 0 ||
         (read_items(contents, parts[1], H5T_NATIVE_INT64, start[n], (void **)&row, error) &&
          read_values(contents, parts[2], start[n], &values, error) &&
          add_columns(contents, start, row, values, stored, error)));
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
        release(parts[k]);
    free(start);
    free(row);
    free(values.numbers);
    return ok;
}

static bool read_node(const Contents *contents, Node node, StoredMatrix *stored,
                      rfeast_error *error) {
    const Place *place = &contents->source->place;
    if (node.kind != KIND_FULL && node.kind != KIND_SPARSE)
        return FAIL_AT(place, error, "this is no matrix of numbers; choose another name");
    if (!stored_set_size(stored, place, node.rows, node.columns, 0, error))
        return false;
    const hid_t object = open_reference(contents, node.reference);
    const bool ok =
        (node.kind == KIND_FULL ? copy_full : copy_sparse)(contents, object, stored, error);
    release(object);
    return ok;
}

bool matlab_hdf5_read(Source *source, const char *path, const char **wanted, StoredMatrix *stored,
                      rfeast_error *error) {
    /* HDF5 prints each failed call unless told not to, and the host's choice is put back. */
    H5E_auto2_t printer = NULL;
    void *printer_context = NULL;
    H5Eget_auto2(H5E_DEFAULT, &printer, &printer_context);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    Contents contents = {H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT), source, stored->options,
                         .nodes = NULL};
    int64_t picked = 0;
    bool ok = (contents.file >= 0 || fail_damaged(&contents, error)) &&
              list_contents(&contents, error) &&
              choices_pick(&contents.names, &source->place, wanted, &picked, error);
    if (ok && contents.nodes) {
        source_name_part(source, contents.names.items[picked].name);
        ok = read_node(&contents, contents.nodes[picked], stored, error);
    }
    free(contents.nodes);
    choices_free(&contents.names);
    release(contents.file);
    H5Eclear2(H5E_DEFAULT);
    H5Eset_auto2(H5E_DEFAULT, printer, printer_context);
    return ok;
}

#endif
