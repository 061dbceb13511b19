/* An archive is read twice: through to its end, which lists and checks it, and then up to the
 * member that was picked. So the choice never depends on the members' order. */
#include "files/members.h"

#include "files/choices.h"
#include "files/formats.h"
#include "files/links.h"
#include "files/packing.h"
#include "files/text_format.h"

#include <stdio.h>
#include <string.h>

/* The member that was picked in each of the archives that lie inside each other. */
typedef struct {
    int64_t picked[MOST_LAYERS];
    int depth;
} Route;

/* The SuiteSparse collection keeps the matrix as name/name.mtx, beside its other data. */
static bool has_folders_name(const char *name) {
    const char *slash = strrchr(name, '/');
    const char *folder = slash;
    while (folder && folder > name && folder[-1] != '/')
        folder--;
    const size_t length = slash ? (size_t)(slash - folder) : 0;
    return length > 0 && strncmp(folder, slash + 1, length) == 0 && strchr(".", slash[1 + length]);
}

/* A member that cannot be decompressed may be the matrix, and must not give way to another. */
static bool inspect(Source *member, bool *is_matrix, rfeast_error *error) {
    Source *top = member;
    bool ok = packing_decompress(&top, error);
    *is_matrix = !ok || archive_starts(top) || petsc_starts(top) || matlab_starts(top);
    if (!*is_matrix)
        ok = (npy_starts(top) ? npy_recognises : text_format_recognises)(top, is_matrix, error);
    source_pop_to(&top, member);
    return (ok || error->code == RFEAST_ERROR_FORMAT) && source_drain(member, error);
}

static bool list_members(Source **top, Choices *members, rfeast_error *error) {
    Links links = {0};
    Member member = {0};
    bool ok = archive_push(top, error) && archive_next(*top, &member, error);
    while (ok && member.name) {
        const int64_t number = members->count;
        ok = choices_add(members, member.name, false, has_folders_name(member.name), error) &&
             (member.link ? links_add(&links, number, &member, error)
                          : inspect(*top, &members->items[number].is_matrix, error)) &&
             archive_next(*top, &member, error);
    }
    ok = ok && source_drain((*top)->below, error) && links_resolve(&links, members, error);
    links_free(&links);
    return ok;
}

/* Picks none if the members together are one matrix. */
static bool pick_member(Source **top, const char **wanted, int64_t *picked, bool *is_one_matrix,
                        rfeast_error *error) {
    Choices members = {0};
    bool ok = list_members(top, &members, error);
    *is_one_matrix = ok && npz_is_sparse(&members);
    if (ok && !*is_one_matrix)
        ok =
            choices_pick(&members, &(*top)->place, wanted, picked, error) &&
            (members.items[*picked].content >= 0 ||
             FAIL_AT(&(*top)->place, error, "%.200s is a link to a file that is not in the archive",
                     members.items[*picked].name));
    if (ok && !*is_one_matrix)
        *picked = members.items[*picked].content;
    choices_free(&members);
    return ok;
}

static bool enter_member(Source **top, int64_t picked, rfeast_error *error) {
    Member member = {0};
    bool ok = archive_push(top, error);
    for (int64_t k = 0; ok && k <= picked; k++)
        ok = archive_next(*top, &member, error) &&
             (member.name ||
              FAIL_AT(&(*top)->place, error, "the archive changed while it was read"));
    if (ok)
        source_name_part(*top, member.name);
    return ok;
}

bool members_descend(Source **top, const char **wanted, rfeast_error *error) {
    Source *file = *top;
    Route route = {0};
    bool ok = packing_decompress(top, error);
    bool is_one_matrix = false;
    while (ok && !is_one_matrix && archive_starts(*top)) {
        if (file->file_size < 0)
            return FAIL_AT(&file->place, error,
                           "an archive cannot be read from a pipe; give the file's name, or pipe "
                           "the member alone");
        int64_t picked = 0;
        if (!pick_member(top, wanted, &picked, &is_one_matrix, error))
            return false;
        if (!is_one_matrix)
            route.picked[route.depth++] = picked;
        source_pop_to(top, file);
        ok = source_seek(file, 0, error) && packing_decompress(top, error);
        for (int k = 0; ok && k < route.depth; k++)
            ok = (archive_starts(*top) ||
                  FAIL_AT(&file->place, error, "the archive changed while it was read")) &&
                 enter_member(top, route.picked[k], error) && packing_decompress(top, error);
    }
    return ok;
}
