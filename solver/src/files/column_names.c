#include "files/column_names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In these lists a blank follows each word, and a star stands for any ending. */
static const char *const ROLE_WORDS[ROLES] = {
    [ROW] = "row* irow* nrow irn zeile* ligne* fila riga rij ",
    [COLUMN] = "col cols colu* coli* colo* colp* coln* icol* jcol* ncol jcn spalte* kolom* ",
    [REAL_PART] = "re real* reel* reval* valre* ",
    [IMAGINARY_PART] = "im img* imag* imval* impart imz ima imk valim* ",
};
static const char *const SINGULAR_WORDS[ROLES] = {"row ", "col column ", "re real ",
                                                  "im imag imaginary "};
static const char VALUE_WORDS[] = "val vals value* data weight* coef* entry wert* valeur* ";
static const char *const INDEX_PAIRS[][2] = {{"i ii ia ", "j jj ja "},
                                             {"idx ", "jdx "},
                                             {"r ", "c "},
                                             {"from source src ", "to target dst "}};
static const char LABEL_WORDS[] = "index idx id unnamed no nr entry x ";
static const char SUFFIX_WORDS[] = "index indices idx ind number no part ";
static const char LEAD_WORDS[] =
    "the matrix sparse square index indices indexing is are uses using ";
static const char PROSE_WORDS[] = "of the for by with in and on is are then matrix ";

static const char CUT_SEPARATORS[CUTS] = {'\t', ';', ',', ' ', ' ', ' '};

/* Moves to the next word, and returns its length. A capital after a small letter starts one. */
static size_t next_word(const char **text) {
    while (**text && !isalpha((unsigned char)**text))
        ++*text;
    const unsigned char *word = (const unsigned char *)*text;
    size_t length = 0;
    while (isalpha(word[length]) &&
           !(length > 0 && isupper(word[length]) && islower(word[length - 1])))
        length++;
    return length;
}

static bool is_listed(const char *word, size_t length, const char *list) {
    for (; *list; list += strcspn(list, " ") + 1) {
        const size_t stem = strcspn(list, "* ");
        if ((length == stem || (length > stem && list[stem] == '*')) &&
            strncasecmp(word, list, stem) == 0)
            return true;
    }
    return false;
}

static const char *find_word(const char *text, const char *list) {
    for (size_t length = 0; (length = next_word(&text)) > 0; text += length)
        if (is_listed(text, length, list))
            return text;
    return NULL;
}

static bool continues_phrase(const char *text) {
    text += strspn(text, " \t");
    const size_t length = strcspn(text, " \t");
    return *text == '(' || *text == '[' || is_listed(text, length, SUFFIX_WORDS);
}

static bool is_cut_here(const char *c, Cut cut) {
    if (cut < CUT_AT_GAPS)
        return *c == CUT_SEPARATORS[cut];
    if (cut == CUT_AT_GAPS)
        return *c == '\t' || (*c == ' ' && c[1] == ' ');
    /* Only the last blank of a run is looked at, which keeps the time linear. */
    return isblank((unsigned char)*c) && !isblank((unsigned char)c[1]) &&
           (cut == CUT_AT_BLANKS || !continues_phrase(c));
}

static char *end_of_name(char *name, Cut cut) {
    bool is_quoted = false;
    int depth = 0;
    for (; *name && (is_quoted || depth > 0 || !is_cut_here(name, cut)); name++) {
        is_quoted ^= *name == '"';
        depth = max_int(0, depth + (*name == '(' || *name == '[') - (*name == ')' || *name == ']'));
    }
    return name;
}

/* Takes off the brackets of a line such as "(row, col, value)". */
static char *unwrap(char *line) {
    char *open = line + strspn(line, " \t");
    char *close = open + strcspn(open, ")]");
    if ((*open != '(' && *open != '[') || !*close || close[1 + strspn(close + 1, " \t")])
        return line;
    *close = '\0';
    return open + 1;
}

bool names_split(Fields *names, char *line, Cut cut, const Place *place, rfeast_error *error) {
    names->count = names->last_cell = 0;
    names->starts_empty = false;
    names->separator = CUT_SEPARATORS[cut];
    bool is_last = false;
    for (char *name = unwrap(line); !is_last;) {
        char *const next = end_of_name(name, cut) + 1;
        char *end = next - 1;
        is_last = !*end;
        *end = '\0';
        const bool is_quoted = name[strspn(name, " \t")] == '"';
        name += strspn(name, " \t\"");
        while (end > name && strchr(" \t\"", end[-1]))
            *--end = '\0';
        names->starts_empty |= !*name && names->count == 0 && (cut < CUT_AT_GAPS || is_quoted);
        if (*name && names->count < MOST_FIELDS &&
            !fields_add(names, (Field){name, is_quoted, 0, names->last_cell}, place, error))
            return false;
        names->last_cell += !is_last;
        name = next;
    }
    return true;
}

/* The one name that has a word of `list` and none of `rival`; -1 if there are none or several. */
static int find_only(const Fields *names, int first, const char *list, const char *rival) {
    int found = -1;
    for (int k = first; k < names->count; k++) {
        if (!find_word(names->items[k].text, list) || find_word(names->items[k].text, rival))
            continue;
        if (found >= 0)
            return -1;
        found = k;
    }
    return found;
}

void names_find_roles(const Fields *names, int first, int at[ROLES]) {
    static const Role rivals[ROLES] = {COLUMN, ROW, IMAGINARY_PART, REAL_PART};
    for (Role role = ROW; role < ROLES; role++)
        at[role] = find_only(names, first, ROLE_WORDS[role], ROLE_WORDS[rivals[role]]);
    if (at[REAL_PART] < 0)
        at[REAL_PART] = find_only(names, first, VALUE_WORDS, ROLE_WORDS[IMAGINARY_PART]);
    for (size_t k = 0; k < sizeof INDEX_PAIRS / sizeof *INDEX_PAIRS; k++) {
        const char *const *pair = INDEX_PAIRS[k];
        const int row = at[ROW] >= 0 ? at[ROW] : find_only(names, first, pair[0], pair[1]);
        const int column = at[COLUMN] >= 0 ? at[COLUMN] : find_only(names, first, pair[1], pair[0]);
        if (row >= 0 && column >= 0 && row != column) {
            at[ROW] = row;
            at[COLUMN] = column;
        }
    }
    for (Role role = REAL_PART; role < ROLES; role++)
        if (at[role] == at[ROW] || at[role] == at[COLUMN])
            at[role] = -1;
}

bool name_is_label(const char *name) {
    const size_t length = next_word(&name);
    const char *rest = name + length;
    return is_listed(name, length, LABEL_WORDS) && next_word(&rest) == 0;
}

bool names_are_parts(const char *real, const char *imaginary) {
    size_t k = 0;
    while (real[k] && real[k] == imaginary[k])
        k++;
    return tolower((unsigned char)real[k]) == 'r' && tolower((unsigned char)imaginary[k]) == 'i' &&
           strcmp(real + k + 1, imaginary + k + 1) == 0;
}

bool names_count_down(const char *first, const char *second) {
    const size_t stem = strcspn(first, "0123456789");
    return stem > 0 && strncmp(first, second, stem) == 0 && isdigit((unsigned char)second[stem]) &&
           strtol(first + stem, NULL, 10) > strtol(second + stem, NULL, 10);
}

bool words_only_lead(const char *text, const char *end) {
    for (size_t length = 0; (length = next_word(&text)) > 0 && text < end; text += length)
        if (!is_listed(text, length, LEAD_WORDS))
            return false;
    return true;
}

bool words_tell_of_sorting(const char *line) {
    return find_word(line, "sorted major ") != NULL;
}

bool words_are_prose(const char *line) {
    return find_word(line, PROSE_WORDS) || (find_word(line, "from ") && !find_word(line, "to "));
}

const char *words_find_role(const char *line, Role role) {
    return find_word(line, SINGULAR_WORDS[role]);
}

int words_count(const char *line) {
    int count = 0;
    for (size_t length = 0; (length = next_word(&line)) > 0; line += length)
        count += !is_listed(line, length, SUFFIX_WORDS);
    return count;
}
