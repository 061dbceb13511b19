#include "files/links.h"

#include <stdio.h>
#include <string.h>

/* A longer chain of links is taken for a loop. */
enum { MOST_HOPS = 8 };

/* Removes ".", ".." and repeated slashes in place. A path that leaves the root keeps its "..". */
static void normalise(char *path) {
    char *end = path;
    int depth = 0;
    for (const char *part = path; *part; part += strspn(part, "/")) {
        const size_t length = strcspn(part, "/");
        const bool is_up = length == 2 && strncmp(part, "..", 2) == 0;
        if (is_up && depth > 0) {
            do
                end--;
            while (end > path && *end != '/');
            depth--;
        } else if (length > 1 || (length == 1 && *part != '.')) {
            if (end > path)
                *end++ = '/';
            end = (char *)memmove(end, part, length) + length;
            depth += !is_up;
        }
        part += length;
    }
    *end = '\0';
}

static char *join(const char *folder, size_t length, const char *name, rfeast_error *error) {
    const size_t bytes = length + strlen(name) + 1;
    char *path = allocate((int64_t)bytes, 1, error);
    if (path) {
        snprintf(path, bytes, "%.*s%s", (int)length, folder, name);
        normalise(path);
    }
    return path;
}

bool links_add(Links *links, int64_t number, const Member *member, rfeast_error *error) {
    Link *items = reserve_next(links->items, links->count, &links->capacity, sizeof *items, error);
    if (!items)
        return false;
    links->items = items;
    /* A symbolic link starts from its own folder, or from outside if it is absolute. */
    const char *slash = member->is_hard_link ? NULL : strrchr(member->name, '/');
    char *target = !member->is_hard_link && *member->link == '/'
                       ? join("../", 3, member->link, error)
                       : join(member->name, slash ? (size_t)(slash - member->name) + 1 : 0,
                              member->link, error);
    if (target)
        links->items[links->count++] = (Link){number, target, member->is_hard_link};
    return target != NULL;
}

typedef struct {
    char *path;
    int64_t member;
} Named;

static int compare(const void *left, const void *right) {
    const Named *a = left;
    const Named *b = right;
    const int order = strcmp(a->path, b->path);
    return order ? order : (a->member > b->member) - (a->member < b->member);
}

/* The last member with the key's path that comes before the key's number, or -1. */
static int64_t find_before(const Named *sorted, int64_t count, Named key) {
    int64_t low = 0;
    for (int64_t high = count; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (compare(&sorted[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 && strcmp(sorted[low - 1].path, key.path) == 0 ? sorted[low - 1].member : -1;
}

static void follow(const Links *links, const Named *sorted, Choices *members) {
    Choice *items = members->items;
    for (int64_t k = 0; k < links->count; k++)
        items[links->items[k].member].content = -1;
    /* A hard link keeps the file that had the name then, and a symbolic one sees the last. */
    for (int hop = 0; hop < MOST_HOPS; hop++)
        for (int64_t k = 0; k < links->count; k++) {
            const Link *link = &links->items[k];
            const Named key = {link->target, link->is_hard ? link->member : members->count};
            const int64_t target = find_before(sorted, members->count, key);
            if (target >= 0) {
                items[link->member].content = items[target].content;
                items[link->member].is_matrix = items[target].is_matrix;
            }
        }
}

bool links_resolve(const Links *links, Choices *members, rfeast_error *error) {
    if (links->count == 0)
        return true;
    Named *sorted = allocate(members->count, sizeof *sorted, error);
    bool ok = sorted != NULL;
    for (int64_t k = 0; ok && k < members->count; k++) {
        sorted[k] = (Named){join("", 0, members->items[k].name, error), k};
        ok = sorted[k].path != NULL;
    }
    if (ok) {
        qsort(sorted, (size_t)members->count, sizeof *sorted, compare);
        follow(links, sorted, members);
    }
    for (int64_t k = 0; sorted && k < members->count; k++)
        free(sorted[k].path);
    free(sorted);
    return ok;
}

void links_free(Links *links) {
    for (int64_t k = 0; k < links->count; k++)
        free(links->items[k].target);
    free(links->items);
}
