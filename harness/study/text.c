#include "study/text.h"

#include "study/digest.h"

#include <string.h>

enum { LONGEST_FILE_NAME = 40, DISTINCT_DIGITS = 10 };

/* The bytes of the printable character at the start of the text, or 0. */
static size_t character_length(const char *text, size_t size) {
    static const unsigned least[] = {0, 0x20, 0xa0, 0x800, 0x10000};
    const unsigned first = (unsigned char)text[0];
    const size_t length = first < 0x80 ? 1 : 2U + (first >= 0xe0) + (first >= 0xf0);
    if ((first >= 0x7f && first < 0xc0) || first > 0xf4 || length > size)
        return 0;
    unsigned code = length == 1 ? first : first & (0x7fU >> length);
    for (size_t k = 1; k < length; k++) {
        if (((unsigned char)text[k] & 0xc0U) != 0x80)
            return 0;
        code = code << 6 | ((unsigned char)text[k] & 0x3fU);
    }
    const bool is_reserved = (code >= 0xd800 && code < 0xe000) || (code | 1) == 0xffff;
    return code >= least[length] && code <= 0x10ffff && !is_reserved ? length : 0;
}

bool text_is_printable(const char *text) {
    for (size_t size = strlen(text), length = 0; size > 0; size -= length, text += length) {
        length = character_length(text, size);
        if (length == 0)
            return false;
    }
    return true;
}

char *text_cleaned(const char *bytes, size_t size) {
    char *text = must_allocate((int64_t)size, 1);
    memcpy(text, bytes, size);
    for (size_t k = 0; k < size;) {
        const size_t length = character_length(text + k, size - k);
        if (length == 0 && text[k] != '\n' && text[k] != '\t')
            text[k] = text[k] == '\r' ? ' ' : '?';
        k += length ? length : 1;
    }
    return text;
}

static char *read_piece(FILE *stream, long offset, size_t size) {
    char *bytes = must_allocate((int64_t)size, 1);
    char *text = text_cleaned(
        bytes, fseek(stream, offset, SEEK_SET) == 0 ? fread(bytes, 1, size, stream) : 0);
    free(bytes);
    return text;
}

char *text_excerpt(const char *path, size_t most) {
    FILE *stream = fopen(path, "r");
    if (!stream)
        return format_text("%s", "");
    const long size = fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : 0;
    const bool is_long = size > (long)most;
    char *text = read_piece(stream, 0, is_long ? most / 2 : most);
    if (is_long) {
        char *start = text;
        char *end = read_piece(stream, size - (long)most / 2, most / 2);
        text = format_text("%s\n[%ld bytes are left out]\n%s", start, size - (long)most, end);
        free(start);
        free(end);
    }
    fclose(stream);
    return text;
}

void write_html_text(FILE *stream, const char *text) {
    static const char specials[] = "<>&\"";
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;"};
    for (; *text; text++) {
        const char *special = strchr(specials, *text);
        if (special)
            fputs(entities[special - specials], stream);
        else
            fputc(*text, stream);
    }
}

char *file_name_for(const char *text) {
    char *plain = format_text("%.*s", LONGEST_FILE_NAME, text);
    for (char *c = plain; *c; c++)
        if (*c >= 'A' && *c <= 'Z')
            *c = (char)(*c - 'A' + 'a');
        else if (!strchr("abcdefghijklmnopqrstuvwxyz0123456789", *c) &&
                 (c == plain || !strchr(".-", *c)))
            *c = '_';
    if (strcmp(plain, text) == 0)
        return plain;
    char *name = format_text("%s+%.*s", plain, DISTINCT_DIGITS, digest_of_text(text).hex);
    free(plain);
    return name;
}
