#include "files/choices.h"

#include <stdio.h>
#include <string.h>

typedef enum { MATCH_NONE, MATCH_STEM, MATCH_TAIL, MATCH_WHOLE } Match;

enum { LIST_BYTES = 240, NAME_BYTES = 80 };

bool choices_add(Choices *choices, const char *name, bool is_matrix, bool is_usual,
                 rfeast_error *error) {
    Choice *items =
        reserve_next(choices->items, choices->count, &choices->capacity, sizeof *items, error);
    if (!items)
        return false;
    choices->items = items;
    const size_t bytes = strlen(name) + 1;
    char *copy = allocate((int64_t)bytes, 1, error);
    if (!copy)
        return false;
    choices->items[choices->count] =
        (Choice){memcpy(copy, name, bytes), is_matrix, is_usual, choices->count};
    choices->count++;
    return true;
}

static Match match(const char *name, const char *wanted, size_t length) {
    Match best = MATCH_NONE;
    for (const char *part = name; *part; part++) {
        if ((part > name && !strchr("/.", part[-1])) || strncmp(part, wanted, length) != 0)
            continue;
        if (!part[length])
            return part == name ? MATCH_WHOLE : MATCH_TAIL;
        if (part[length] == '.' && !strchr(part + length, '/'))
            best = MATCH_STEM;
    }
    return best;
}

/* How well a choice answers to the name, or to none; 0 for not at all. */
static int rank(const Choice *choice, const char *wanted, size_t length) {
    if (length == 0)
        return choice->is_matrix ? 1 + choice->is_usual : 0;
    const Match quality = match(choice->name, wanted, length);
    return quality == MATCH_NONE ? 0 : 2 * (int)quality + choice->is_matrix;
}

/* A later member of a tar file replaces an earlier one of the same name. */
static bool differ(const Choice *one, const Choice *other) {
    return one->content != other->content && strcmp(one->name, other->name) != 0;
}

/* The best rank, its last holder, and whether something else holds it too. */
static int find_best(const Choices *choices, const char *wanted, size_t length, int64_t *picked,
                     bool *is_tied) {
    int best = 0;
    *is_tied = false;
    for (int64_t k = 0; k < choices->count; k++) {
        const int own = rank(&choices->items[k], wanted, length);
        if (own == 0 || own < best)
            continue;
        *is_tied =
            own == best && (*is_tied || differ(&choices->items[k], &choices->items[*picked]));
        best = own;
        *picked = k;
    }
    return best;
}

/* Names the choices of at least a rank, as far as they fit. */
static void list_names(const Choices *choices, const char *wanted, size_t length, int least,
                       char list[LIST_BYTES]) {
    size_t used = 0;
    int64_t unlisted = 0;
    snprintf(list, LIST_BYTES, "nothing");
    for (int64_t k = 0; k < choices->count; k++) {
        if (rank(&choices->items[k], wanted, length) < least)
            continue;
        if (used + NAME_BYTES + 32 > LIST_BYTES)
            unlisted++;
        else
            used += (size_t)snprintf(list + used, LIST_BYTES - used, "%s%.*s", used ? ", " : "",
                                     NAME_BYTES, choices->items[k].name);
    }
    if (unlisted > 0)
        snprintf(list + used, LIST_BYTES - used, " and %lld more", (long long)unlisted);
}

bool choices_pick(const Choices *choices, const Place *place, const char **wanted, int64_t *picked,
                  rfeast_error *error) {
    const char *name = *wanted;
    size_t length = strlen(name);
    bool is_tied = false;
    int best = find_best(choices, name, length, picked, &is_tied);
    if (best == 0) {
        length = strcspn(name, ":");
        best = find_best(choices, name, length, picked, &is_tied);
    }
    *wanted += length + (name[length] == ':');
    if (best > 0 && !is_tied)
        return true;
    char list[LIST_BYTES];
    if (is_tied) {
        list_names(choices, name, length, length ? best : 1, list);
        const size_t shown = strlen(place->name);
        return FAIL_AT(place, error, "it holds several matrices: %s; choose one, as in %s:%.*s",
                       list, place->name + (shown > NAME_BYTES ? shown - NAME_BYTES : 0),
                       NAME_BYTES, choices->items[*picked].name);
    }
    const bool has_matrix = find_best(choices, "", 0, picked, &is_tied) > 0;
    list_names(choices, "", 0, has_matrix, list);
    if (length == 0)
        return FAIL_AT(place, error, "no square matrix in a known form is in it; it holds %s",
                       list);
    return FAIL_AT(place, error, "nothing in it is called '%.*s'; it holds %s",
                   (int)(length < NAME_BYTES ? length : NAME_BYTES), name, list);
}

bool choices_add_variable(Choices *choices, const char *name, int64_t rows, int64_t columns,
                          rfeast_error *error) {
    return choices_add(choices, name, rows == columns && rows > 1, strcmp(name, "Problem.A") == 0,
                       error);
}

void choices_free(Choices *choices) {
    for (int64_t k = 0; k < choices->count; k++)
        free(choices->items[k].name);
    free(choices->items);
    *choices = (Choices){0};
}
