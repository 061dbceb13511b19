/* The hard and symbolic links among an archive's members. They never lead out of the archive. */
#ifndef RFEAST_LINKS_H
#define RFEAST_LINKS_H

#include "files/choices.h"
#include "files/packing.h"

typedef struct {
    int64_t member;
    char *target; /* from the archive's root */
    bool is_hard;
} Link;

typedef struct {
    Link *items;
    int64_t count, capacity;
} Links;

/* Notes that the member with this number is a link. */
bool links_add(Links *links, int64_t number, const Member *member, rfeast_error *error);

/* Gives each link the content of the member that it leads to, or -1 if that is not there. */
bool links_resolve(const Links *links, Choices *members, rfeast_error *error);

void links_free(Links *links);

#endif
