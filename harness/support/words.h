/* Lists of strings, and the syntax that all manifests share. Blanks separate the words of a line. A
 * word that starts with a quote runs to the same quote, and one that starts with # ends the line.
 */
#ifndef HARNESS_WORDS_H
#define HARNESS_WORDS_H

#include "support/support.h"

/* It owns its strings. Unless it is empty, `at` ends with NULL. */
typedef struct {
    int count;
    char **at;
} Words;

void words_add(Words *words, const char *word);

/* Adds a string from format_text, and takes it over. */
void words_take(Words *words, char *word);

/* Adds those of `others` from the index `first` on. */
void words_extend(Words *words, const Words *others, int first);

/* The index of a word, or -1. */
int words_find(const Words *words, const char *word);

/* One line, with quotes round the words that need them; free it. */
char *words_join(const Words *words);

void words_free(Words *words);

typedef struct {
    char *place; /* the file and the line's number */
    Words words;
} Line;

typedef struct {
    int count;
    Line *at;
} Lines;

/* The lines that hold any words. */
Lines lines_read(const char *path);
void lines_free(Lines *lines);

#endif
