/* rfeast-study: its command line. */
#include "study/commands.h"
#include "study/run/machine.h"
#include "study/run/process.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

static const char USAGE[] =
    "usage: rfeast-study new STUDY\n"
    "       rfeast-study run STUDY --out DIR [OPTION]...\n"
    "       rfeast-study compare OLD NEW [--slack F]\n"
    "       rfeast-study report DIR\n"
    "       rfeast-study import FILE.csv --out DIR\n"
    "\n"
    "new      Makes a study's folder, with some problems, the peers and a solver to edit.\n"
    "run      Runs each solver of STUDY/solvers.txt on each problem of STUDY/problems.txt, judges\n"
    "         the answers, and writes DIR/runs.csv and DIR/index.html. It keeps the runs in DIR\n"
    "         whose files have not changed.\n"
    "compare  Exits with 1 if NEW has a worse verdict than OLD, or a time that grew beyond noise.\n"
    "report   Makes the page, figures and tables of DIR again.\n"
    "import   Turns a result file of an earlier `make bench` into a result folder.\n"
    "\n"
    "  --seconds S         the time limit of one run (60)\n"
    "  --memory M          its memory limit, such as 500M or 2G (none)\n"
    "  --threads N         the threads that a solver is told to use (all cores)\n"
    "  --repeats R         the runs of each solver on each problem (1)\n"
    "  --problems PATTERN  only the problems that match this shell pattern; may be repeated\n"
    "  --again             keep no earlier run\n"
    "  --slack F           the share by which a time may grow (0.25; 0.5 with under 3 repeats)\n"
    "\n"
    "A mistake in the command or in a manifest gives exit 2. See rfeast-study(1).\n";

enum { DEFAULT_SECONDS = 60 };

typedef struct {
    const char *name;
    int (*carry_out)(const Options *options);
    const char *operands;
    int operand_count;
    const char *flags; /* each with a blank after it */
} Subcommand;

static const Subcommand SUBCOMMANDS[] = {
    {"run", command_run, "a study's folder", 1,
     "--out --seconds --memory --threads --repeats --problems --again "},
    {"compare", command_compare, "two result folders", 2, "--slack "},
    {"report", command_report, "a result folder", 1, ""},
    {"new", command_new, "a folder", 1, ""},
    {"import", command_import, "a CSV file", 1, "--out "},
};

static void take_option(Options *options, const char *flag, const char *value) {
    if (!value || !*value)
        die("%s needs a value", flag);
    if (strcmp(flag, "--out") == 0)
        options->out = value;
    else if (strcmp(flag, "--seconds") == 0)
        options->limits.seconds = parse_seconds(value, flag);
    else if (strcmp(flag, "--threads") == 0)
        options->limits.threads = parse_whole(value, flag);
    else if (strcmp(flag, "--repeats") == 0)
        options->limits.repeats = parse_whole(value, flag);
    else if (strcmp(flag, "--problems") == 0)
        words_add(&options->patterns, value);
    else if (strcmp(flag, "--slack") == 0)
        options->slack = parse_number(value, flag);
    else if (!parse_bytes(value, &options->limits.memory) || options->limits.memory < 1 << 20)
        die("--memory takes a size of at least 1M, such as 500M or 2G, not '%s'", value);
    if (options->slack < 0)
        die("--slack cannot be negative");
}

static Options read_options(const Subcommand *command, int argc, char **argv) {
    Options options = {.limits = {DEFAULT_SECONDS, 0, count_cores(), 1}, .slack = NAN};
    for (int k = 2; k < argc; k++) {
        if (strncmp(argv[k], "--", 2) != 0) {
            words_add(&options.operands, argv[k]);
            continue;
        }
        const size_t length = strcspn(argv[k], "= ");
        char *flag = format_text("%.*s ", (int)length, argv[k]);
        if (!strstr(command->flags, flag) || argv[k][length] == ' ')
            die("%s has no option '%s'; see rfeast-study --help", command->name, argv[k]);
        flag[length] = '\0';
        if (strcmp(argv[k], "--again") == 0)
            options.again = true;
        else if (strcmp(flag, "--again") == 0)
            die("--again takes no value");
        else if (argv[k][length])
            take_option(&options, flag, argv[k] + length + 1);
        else
            take_option(&options, flag, argv[++k]);
        free(flag);
    }
    if (options.operands.count != command->operand_count)
        die("%s takes %s; see rfeast-study --help", command->name, command->operands);
    if (!options.out && strstr(command->flags, "--out"))
        die("%s needs --out DIR, the folder for its results", command->name);
    return options;
}

/* No call of jansson then fails for lack of memory. */
static void *allocate_or_die(size_t size) {
    return must_reallocate(NULL, (int64_t)size + 1, 1);
}

int main(int argc, char **argv) {
    die_with(EXIT_ERROR);
    json_set_alloc_funcs(allocate_or_die, free);
    if (argc > 1 && strcmp(argv[1], SUPERVISE_COMMAND) == 0)
        return supervise(argc, argv);
    for (int k = 1; k < argc; k++) {
        if (strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0)
            return fputs(USAGE, stdout) < 0;
        if (strcmp(argv[k], "--version") == 0)
            return printf("rfeast-study %s\n", rfeast_version()) < 0;
    }
    for (int k = 0; argc > 1 && k < LENGTH(SUBCOMMANDS); k++) {
        if (strcmp(argv[1], SUBCOMMANDS[k].name) != 0)
            continue;
        Options options = read_options(&SUBCOMMANDS[k], argc, argv);
        const int status = SUBCOMMANDS[k].carry_out(&options);
        words_free(&options.operands);
        words_free(&options.patterns);
        return status;
    }
    fputs(USAGE, stderr);
    return EXIT_ERROR;
}
