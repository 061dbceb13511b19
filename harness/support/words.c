#include "support/words.h"

#include <string.h>
#include <sys/stat.h>

static const char BLANKS[] = " \t";

void words_take(Words *words, char *word) {
    words->at = must_reallocate(words->at, words->count + 2, sizeof *words->at);
    words->at[words->count++] = word;
    words->at[words->count] = NULL;
}

void words_add(Words *words, const char *word) {
    words_take(words, format_text("%s", word));
}

void words_extend(Words *words, const Words *others, int first) {
    for (int k = first; k < others->count; k++)
        words_add(words, others->at[k]);
}

int words_find(const Words *words, const char *word) {
    for (int k = 0; k < words->count; k++)
        if (strcmp(words->at[k], word) == 0)
            return k;
    return -1;
}

char *words_join(const Words *words) {
    char *line = format_text("%s", "");
    for (int k = 0; k < words->count; k++) {
        const char *word = words->at[k];
        const bool is_plain = !strpbrk(word, BLANKS) && !strchr("#\"'", *word);
        const char *quote = strchr(word, '"') ? "'" : "\"";
        char *longer = format_text("%s%s%s%s%s", line, k ? " " : "", is_plain ? "" : quote, word,
                                   is_plain ? "" : quote);
        free(line);
        line = longer;
    }
    return line;
}

void words_free(Words *words) {
    for (int k = 0; k < words->count; k++)
        free(words->at[k]);
    free(words->at);
    *words = (Words){0};
}

static Words split(const char *text, const char *place) {
    Words words = {0};
    for (text += strspn(text, BLANKS); *text && *text != '#'; text += strspn(text, BLANKS)) {
        const bool is_quoted = *text == '"' || *text == '\'';
        const char *end = is_quoted ? strchr(text + 1, *text) : text + strcspn(text, BLANKS);
        if (!end)
            die("%s: a quote is not closed", place);
        text += is_quoted;
        words_take(&words, format_text("%.*s", (int)(end - text), text));
        text = end + is_quoted;
    }
    return words;
}

Lines lines_read(const char *path) {
    char *text = read_text(path);
    struct stat status;
    const bool has_nul = stat(path, &status) == 0 && status.st_size > (off_t)strlen(text);
    Lines lines = {0};
    char *rest = text + (strncmp(text, "\357\273\277", 3) == 0 ? 3 : 0);
    for (int number = 1; rest; number++) {
        const size_t length = strcspn(rest, "\r\n");
        const bool has_two_ends = rest[length] == '\r' && rest[length + 1] == '\n';
        const char *content = strsep(&rest, "\r\n");
        rest = has_two_ends && rest ? rest + 1 : rest;
        Line line = {.place = format_text("%s: line %d", path, number)};
        if (!rest && has_nul)
            die("%s: this is not plain text; save the file as UTF-8", line.place);
        line.words = split(content, line.place);
        if (line.words.count == 0) {
            free(line.place);
            continue;
        }
        lines.at = must_reallocate(lines.at, lines.count + 1, sizeof *lines.at);
        lines.at[lines.count++] = line;
    }
    free(text);
    return lines;
}

void lines_free(Lines *lines) {
    for (int k = 0; k < lines->count; k++) {
        free(lines->at[k].place);
        words_free(&lines->at[k].words);
    }
    free(lines->at);
    *lines = (Lines){0};
}
