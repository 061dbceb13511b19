#include "study/view/drawing.h"

#include "study/files.h"
#include "study/text.h"

#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* A longer name would leave no room for the plot. It keeps its start and its end. */
enum { LONGEST_LABEL = 32 };

/* gnuplot's SVG output lets some markup through. So it draws `@INDEX@`, with a tail that makes it
 * as long as the name, and the name takes that place afterwards. */
static const char MARK = '@';

static bool starts_character(char byte) {
    return ((unsigned char)byte & 0xc0U) != 0x80;
}

static int count_characters(const char *text) {
    int count = 0;
    for (; *text; text++)
        count += starts_character(*text);
    return count;
}

static const char *skip_characters(const char *text, int count) {
    for (; count > 0; count -= starts_character(*text))
        text++;
    return text;
}

void drawing_start(Drawing *drawing, double width, double height) {
    *drawing = (Drawing){0};
    drawing->script = open_memstream(&drawing->text, &drawing->size);
    if (!drawing->script)
        die("out of memory");
    fprintf(drawing->script, "width = %.2f\nheight = %.2f\n%s\n", width, height, asset("style.gp"));
}

int drawing_name(Drawing *drawing, const char *text) {
    const int length = count_characters(text);
    const int half = LONGEST_LABEL / 2;
    if (length > LONGEST_LABEL)
        words_take(&drawing->names,
                   format_text("%.*s…%s", (int)(skip_characters(text, half) - text), text,
                               skip_characters(text, length - half + 1)));
    else
        words_add(&drawing->names, text);
    return drawing->names.count;
}

void drawing_log_axis(const Drawing *drawing, char axis, double least, double largest) {
    enum { MOST_LABELS = 8, LARGEST_POWER = 99 };
    const bool has_values = least > 0 && largest >= least;
    const int low =
        has_values ? (int)fmax(-LARGEST_POWER, fmin(floor(log10(least) - 0.05), 90)) : 0;
    const int high =
        has_values ? (int)fmin(LARGEST_POWER, fmax(ceil(log10(largest) + 0.05), low + 1)) : 1;
    fprintf(drawing->script,
            "set logscale %c\nset %crange [1e%d:1e%d]\nset %ctics ()\n"
            "set for [e = %d:%d:%d] %ctics add (power(e) 10.0**e)\n",
            axis, axis, low, high, axis, low, high, 1 + (high - low) / MOST_LABELS, axis);
}

/* In octal, gnuplot expands no backquote, macro or escape in a name. */
static void write_names(FILE *stream, const Words *names, bool as_marks) {
    fprintf(stream, "set encoding utf8\narray name[%d]\n", names->count + 1);
    for (int k = 0; k < names->count; k++) {
        fprintf(stream, "name[%d] = \"", k + 1);
        if (as_marks) {
            fprintf(stream, "\\%03o%d\\%03o", MARK, k, MARK);
            for (int j = 3; j < count_characters(names->at[k]); j++)
                fputc('x', stream);
        }
        for (const char *c = names->at[k]; *c && !as_marks; c++)
            if (strchr("\"\\`@$", *c))
                fprintf(stream, "\\%03o", *c);
            else
                fputc(*c, stream);
        fputs("\"\n", stream);
    }
}

/* gnuplot warns unless the locale is one of UTF-8. */
static bool run_gnuplot(const char *script, const char *picture) {
    char *const command[] = {"env", "LC_ALL=C.UTF-8", "gnuplot", "--default-settings", NULL};
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        die("out of memory");
    pid_t pid = 0;
    int status = 0;
    const bool ok = posix_spawn_file_actions_addopen(&actions, 0, script, O_RDONLY, 0) == 0 &&
                    posix_spawn_file_actions_addopen(&actions, 1, picture,
                                                     O_WRONLY | O_CREAT | O_TRUNC, 0666) == 0 &&
                    posix_spawnp(&pid, command[0], &actions, NULL, command, environ) == 0 &&
                    waitpid(pid, &status, 0) == pid && status == 0;
    posix_spawn_file_actions_destroy(&actions);
    return ok;
}

/* Leaves the picture in STEM.FORMAT.tmp, and returns that path; NULL if it failed. */
static char *draw(const Drawing *drawing, const char *folder, const char *name,
                  const char *format) {
    char *file = format_text("%s.gp", name);
    Output output = output_open(folder, file);
    fprintf(output.stream, "format = '%s'\n", format);
    write_names(output.stream, &drawing->names, strcmp(format, "svg") == 0);
    fputs(drawing->text, output.stream);
    output_commit(&output);
    char *script = format_text("%s/%s", folder, file);
    char *picture = format_text("%s/%s.%s.tmp", folder, name, format);
    if (!run_gnuplot(script, picture)) {
        remove(picture);
        free(picture);
        picture = NULL;
    }
    free(script);
    free(file);
    return picture;
}

static char *with_names(const char *svg, const Words *names) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        die("out of memory");
    for (; *svg; svg++) {
        char *end = NULL;
        const long k = *svg == MARK ? strtol(svg + 1, &end, 10) : -1;
        if (k < 0 || k >= names->count || *end != MARK) {
            fputc(*svg, stream);
            continue;
        }
        write_html_text(stream, names->at[k]);
        svg = end + strspn(end + 1, "x");
    }
    if (fclose(stream) != 0)
        die("out of memory");
    return text;
}

char *drawing_finish(Drawing *drawing, const char *layout, const char *folder, const char *name) {
    fputs(asset(layout), drawing->script);
    if (fclose(drawing->script) != 0)
        die("out of memory");
    char *svg = NULL;
    char *draft = draw(drawing, folder, name, "svg");
    char *pdf = draw(drawing, folder, name, "pdf");
    if (draft) {
        char *marked = read_text(draft);
        char *file = format_text("%s.svg", name);
        svg = with_names(marked, &drawing->names);
        write_file(folder, file, svg);
        free(file);
        free(marked);
    }
    char *path = format_text("%s/%s.pdf", folder, name);
    if (pdf && rename(pdf, path) != 0)
        die("cannot write %s", path);
    free(path);
    free(pdf);
    free(draft);
    free(drawing->text);
    words_free(&drawing->names);
    return svg;
}
