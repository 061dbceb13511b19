/* An ELF library calls each imported function through a slot, which its relocations name. Defining
 * the function ourselves would not do: the loader prefers the C library's if we come by dlopen, and
 * otherwise gives ours to the whole process. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "support/imports.h"

#ifdef IMPORTS_CAN_BE_REPLACED

#include <link.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct {
    ReplacedImports *replaced;
    const char *prefix;
    const Replacement *list;
} Search;

typedef struct {
    uintptr_t base;
    const Elf64_Dyn *dynamic;
    uintptr_t read_only_begin, read_only_end; /* what the loader protects after relocation */
} Library;

static void *pointer_to(uintptr_t address) {
    return (void *)address; // NOLINT(performance-no-int-to-ptr)
}

static uintptr_t page_of(uintptr_t address) {
    return address - address % (uintptr_t)sysconf(_SC_PAGESIZE);
}

static bool write_slot(const ImportSlot *slot, AnyFunction function) {
    void *page = pointer_to(page_of((uintptr_t)slot->address));
    if (slot->is_read_only && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0)
        return false;
    __atomic_store_n(slot->address, function, __ATOMIC_SEQ_CST);
    if (slot->is_read_only)
        mprotect(page, 1, PROT_READ);
    return true;
}

static uintptr_t dynamic_value(const Library *library, Elf64_Sxword tag) {
    for (const Elf64_Dyn *entry = library->dynamic; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Some loaders add the base to these addresses, and some leave that to the reader. */
static const void *dynamic_table(const Library *library, Elf64_Sxword tag) {
    const uintptr_t address = dynamic_value(library, tag);
    return pointer_to(address < library->base ? library->base + address : address);
}

static void replace_in_table(const Search *search, const Library *library, Elf64_Sxword table_tag,
                             Elf64_Sxword size_tag) {
    const Elf64_Rela *relocations = dynamic_table(library, table_tag);
    const Elf64_Sym *symbols = dynamic_table(library, DT_SYMTAB);
    const char *names = dynamic_table(library, DT_STRTAB);
    const size_t count = dynamic_value(library, size_tag) / sizeof *relocations;
    ReplacedImports *replaced = search->replaced;
    for (size_t k = 0; k < count && replaced->count < MOST_REPLACED_IMPORTS; k++) {
        const char *name = names + symbols[ELF64_R_SYM(relocations[k].r_info)].st_name;
        const Replacement *match = search->list;
        while (match->name && strcmp(match->name, name) != 0)
            match++;
        if (!match->name)
            continue;
        const uintptr_t at = library->base + relocations[k].r_offset;
        AnyFunction *address = pointer_to(at);
        const ImportSlot slot = {address, *address,
                                 at >= library->read_only_begin && at < library->read_only_end};
        if (write_slot(&slot, match->function))
            replaced->slots[replaced->count++] = slot;
    }
}

static int visit_library(struct dl_phdr_info *info, size_t size, void *context) {
    const Search *search = context;
    const char *slash = strrchr(info->dlpi_name, '/');
    (void)size;
    if (strncmp(slash ? slash + 1 : info->dlpi_name, search->prefix, strlen(search->prefix)) != 0)
        return 0;
    Library library = {.base = info->dlpi_addr};
    for (int k = 0; k < info->dlpi_phnum; k++) {
        const Elf64_Phdr *segment = &info->dlpi_phdr[k];
        const uintptr_t begin = library.base + segment->p_vaddr;
        if (segment->p_type == PT_DYNAMIC)
            library.dynamic = pointer_to(begin);
        if (segment->p_type == PT_GNU_RELRO) {
            library.read_only_begin = page_of(begin);
            library.read_only_end = page_of(begin + segment->p_memsz);
        }
    }
    if (library.dynamic) {
        replace_in_table(search, &library, DT_JMPREL, DT_PLTRELSZ);
        replace_in_table(search, &library, DT_RELA, DT_RELASZ);
    }
    return 0;
}

void imports_replace(ReplacedImports *replaced, const char *prefix, const Replacement *list) {
    Search search = {replaced, prefix, list};
    dl_iterate_phdr(visit_library, &search);
}

void imports_restore(ReplacedImports *replaced) {
    while (replaced->count > 0) {
        const ImportSlot *slot = &replaced->slots[--replaced->count];
        write_slot(slot, slot->former);
    }
}

#else

void imports_replace(ReplacedImports *replaced, const char *prefix, const Replacement *list) {
    (void)replaced, (void)prefix, (void)list;
}

void imports_restore(ReplacedImports *replaced) {
    (void)replaced;
}

#endif
