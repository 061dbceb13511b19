#include "arguments.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const METHOD_NAMES[] = {"auto", "feast", "bfeast", "rfeast", NULL};
static const char *const RULE_NAMES[] = {"gauss", "gauss-halves", "trapezoid", NULL};
static const char *const ENGINE_NAMES[] = {"auto", "contour", "krylov", "dense", "products", NULL};
static const char *const BACKEND_NAMES[] = {"auto", "klu", "mumps", NULL};

const char *const MEANING_NAMES[] = {"omega^2", "omega", "s", NULL};
static const char *const COMMAND_NAMES[] = {"solve", "count", "sweep"};

/* A bit for each command. */
typedef enum {
    FOR_SOLVE = 1 << COMMAND_SOLVE,
    FOR_COUNT = 1 << COMMAND_COUNT,
    FOR_SWEEP = 1 << COMMAND_SWEEP,
    FOR_SOLVES = FOR_SOLVE | FOR_SWEEP,
    FOR_ONE = FOR_SOLVE | FOR_COUNT,
    FOR_ALL = FOR_SOLVES | FOR_COUNT
} Scope;

/* An option as it was typed. The texts are gathered first and interpreted afterwards. */
typedef struct {
    const char *name;
    Scope scope;
    bool is_switch;
    const char *text;
} Option;

static const Option OPTIONS[] = {
    {"--center", FOR_ALL, false, NULL},         {"--radius", FOR_ALL, false, NULL},
    {"--ellipse", FOR_ALL, false, NULL},        {"--rectangle", FOR_ALL, false, NULL},
    {"--interval", FOR_ALL, false, NULL},       {"--method", FOR_SOLVE, false, NULL},
    {"--count", FOR_SOLVE, false, NULL},        {"--subspace", FOR_SOLVE, false, NULL},
    {"--tol", FOR_SOLVES, false, NULL},         {"--max-iter", FOR_SOLVES, false, NULL},
    {"--quadrature", FOR_ONE, false, NULL},     {"--nodes", FOR_ONE, false, NULL},
    {"--seed", FOR_ALL, false, NULL},           {"--threads", FOR_ALL, false, NULL},
    {"--memory", FOR_ALL, false, NULL},         {"--backend", FOR_ONE, false, NULL},
    {"--vectors", FOR_SOLVE, false, NULL},      {"--plot", FOR_SOLVES, false, NULL},
    {"--group-size", FOR_SOLVE, false, NULL},   {"--json", FOR_ONE, true, NULL},
    {"--quiet", FOR_ALL, true, NULL},           {"--verify", FOR_SOLVE, true, NULL},
    {"--exact", FOR_COUNT, true, NULL},         {"--oversample", FOR_SOLVE, false, NULL},
    {"--left-vectors", FOR_SOLVE, false, NULL}, {"--engine", FOR_SOLVES, false, NULL},
    {"--lowest", FOR_SOLVES, false, NULL},      {"--highest", FOR_SOLVES, false, NULL},
    {"--nearest", FOR_SOLVES, false, NULL},     {"--parts", FOR_SOLVES, false, NULL},
    {"--symmetric", FOR_ALL, true, NULL},       {"--above", FOR_SOLVES, false, NULL},
    {"--explain", FOR_SOLVES, true, NULL},      {"--rightmost", FOR_SOLVES, false, NULL},
    {"--leftmost", FOR_SOLVES, false, NULL},    {"--largest", FOR_SOLVES, false, NULL},
    {"--max-products", FOR_SOLVE, false, NULL}, {"--polynomial", FOR_ALL, true, NULL},
    {"--functions", FOR_ALL, false, NULL},      {"--hertz", FOR_ALL, true, NULL},
    {"--lambda", FOR_ALL, false, NULL},         {"--csv", FOR_SWEEP, false, NULL},
    {"--mass", FOR_SWEEP, false, NULL},         {NULL, FOR_ALL, false, NULL},
};

typedef struct {
    Option *options; /* ends with a NULL name */
    rfeast_error *error;
} Parser;

__attribute__((format(printf, 2, 3))) static bool refuse(const Parser *parser, const char *format,
                                                         ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(parser->error->message, sizeof parser->error->message, format, arguments);
    va_end(arguments);
    return false;
}

static Option *find_option(const Parser *parser, const char *name, size_t length) {
    for (Option *option = parser->options; option->name; option++)
        if (strlen(option->name) == length && strncmp(option->name, name, length) == 0)
            return option;
    return NULL;
}

static const char *text_of(const Parser *parser, const char *name) {
    const Option *option = find_option(parser, name, strlen(name));
    return option ? option->text : NULL;
}

/* Each of these leaves its output alone if the option is absent. */

static bool read_numbers(const Parser *parser, const char *name, int count, double *values) {
    const char *const whole = text_of(parser, name);
    const char *text = whole;
    const bool may_be_infinite = strcmp(name, "--interval") == 0;
    for (int k = 0; whole && k < count; k++) {
        char *end = NULL;
        errno = 0;
        values[k] = strtod(text, &end);
        const bool is_allowed =
            isfinite(values[k]) || (may_be_infinite && isinf(values[k]) && errno == 0);
        if (end == text || !is_allowed || *end != (k + 1 < count ? ',' : '\0'))
            return count == 1
                       ? refuse(parser, "%s takes a finite number, not '%s'", name, whole)
                       : refuse(parser, "%s takes %d%s numbers separated by commas, not '%s'", name,
                                count, may_be_infinite ? "" : " finite", whole);
        text = end + 1;
    }
    return true;
}

static bool read_integer(const Parser *parser, const char *name, int64_t low, int64_t high,
                         int64_t *value) {
    const char *text = text_of(parser, name);
    if (!text)
        return true;
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return (end > text && !*end && errno == 0 && *value >= low && *value <= high) ||
           refuse(parser, "%s takes a whole number from %lld to %lld, not '%s'", name,
                  (long long)low, (long long)high, text);
}

static bool read_choice(const Parser *parser, const char *name, const char *const *choices,
                        int *index) {
    const char *text = text_of(parser, name);
    char listed[100] = "";
    for (int k = 0; text && choices[k]; k++) {
        if (strcmp(text, choices[k]) == 0) {
            *index = k;
            return true;
        }
        const size_t used = strlen(listed);
        snprintf(listed + used, sizeof listed - used, "%s%s", k ? ", " : "", choices[k]);
    }
    return !text || refuse(parser, "%s takes one of %s, not '%s'", name, listed, text);
}

/* A signed number with an optional i or j, where a bare i means 1i. */
static bool read_term(const char **text, double *value, bool *is_imaginary) {
    const char *c = *text + strspn(*text, " ");
    const double sign = *c == '-' ? -1 : 1;
    c += *c == '-' || *c == '+';
    c += strspn(c, " ");
    const bool has_digits = isdigit((unsigned char)*c) || *c == '.';
    char *end = NULL;
    *value = sign * (has_digits ? strtod(c, &end) : 1);
    const char *after = has_digits ? end : c;
    *is_imaginary = *after && strchr("ijIJ", *after);
    *text = after + *is_imaginary;
    *text += strspn(*text, " ");
    return (has_digits ? after > c : *is_imaginary) && isfinite(*value);
}

static bool read_center(const Parser *parser, rfeast_complex *center) {
    const char *const whole = text_of(parser, "--center");
    const char *text = whole;
    double first = 0;
    double second = 0;
    bool is_imaginary = false;
    if (!text)
        return refuse(parser, "this region needs --center");
    bool ok = read_term(&text, &first, &is_imaginary);
    *center = is_imaginary ? (rfeast_complex){0, first} : (rfeast_complex){first, 0};
    if (ok && !is_imaginary && (*text == '+' || *text == '-')) {
        ok = read_term(&text, &second, &is_imaginary) && is_imaginary;
        center->im = second;
    }
    return (ok && !*text) ||
           refuse(parser, "--center takes a number such as -6e5 or 1+2i, not '%s'", whole);
}

bool parse_bytes(const char *text, int64_t *bytes) {
    static const char units[] = "KMGT";
    char *end = NULL;
    double value = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        value = ldexp(value, 10 * (int)(unit - units + 1));
        end += 1 + (end[1] == 'i');
    }
    end += *end == 'B' || *end == 'b';
    if (*end || !(value >= 1 && value < 0x1p62))
        return false;
    *bytes = (int64_t)value;
    return true;
}

static bool read_memory(const Parser *parser, int64_t *bytes) {
    const char *text = text_of(parser, "--memory");
    return !text || parse_bytes(text, bytes) ||
           refuse(parser, "--memory takes a size such as 500M or 2G, not '%s'", text);
}

static const char *const SHAPE_OPTIONS[] = {"--radius",   "--ellipse", "--nearest", "--rectangle",
                                            "--interval", "--lowest",  "--highest", "--rightmost",
                                            "--leftmost", "--largest"};

int request_number_count(const Request *request) {
    static const int counts[SHAPES] = {[DISK] = 1, [ELLIPSE] = 2, [RECTANGLE] = 4, [INTERVAL] = 2};
    return counts[request->shape];
}

rfeast_code request_region(const Request *request, rfeast_region **region, rfeast_error *error) {
    const double *v = request->numbers;
    switch (request->shape) {
    case NEAREST:
        return rfeast_region_nearest(request->count, request->center, region, error);
    case LOWEST:
        return rfeast_region_lowest_above(request->count, request->has_bound ? v[0] : -INFINITY,
                                          region, error);
    case HIGHEST:
        return rfeast_region_highest(request->count, region, error);
    case RIGHTMOST:
        return rfeast_region_rightmost(request->count, region, error);
    case LEFTMOST:
        return rfeast_region_leftmost(request->count, region, error);
    case LARGEST:
        return rfeast_region_largest(request->count, region, error);
    case RECTANGLE:
        return rfeast_region_rectangle((rfeast_complex){v[0], v[2]}, (rfeast_complex){v[1], v[3]},
                                       region, error);
    case INTERVAL:
        return rfeast_region_interval(v[0], v[1], region, error);
    default:
        return rfeast_region_ellipse(request->center, v[0], v[request->shape == ELLIPSE], region,
                                     error);
    }
}

static bool read_by_number(const Parser *parser, Asking shape, int64_t *count) {
    const char *method = text_of(parser, "--method");
    if (method && strcmp(method, "auto") != 0)
        return refuse(parser, "%s goes only with --method auto", SHAPE_OPTIONS[shape]);
    return read_integer(parser, SHAPE_OPTIONS[shape], 1, INT64_MAX, count);
}

static bool read_request(const Parser *parser, Request *request) {
    Asking shape = SHAPES;
    for (int k = 0; k < SHAPES; k++) {
        if (text_of(parser, SHAPE_OPTIONS[k]) && shape != SHAPES)
            return refuse(parser, "give one region, not both %s and %s", SHAPE_OPTIONS[shape],
                          SHAPE_OPTIONS[k]);
        shape = text_of(parser, SHAPE_OPTIONS[k]) ? (Asking)k : shape;
    }
    if (shape == SHAPES)
        return refuse(parser,
                      "give a region: --center Z --radius R, --center Z --ellipse RX,RY, "
                      "--rectangle X0,X1,Y0,Y1 or --interval LO,HI; or, to solve, a number: "
                      "--lowest K, --highest K, --rightmost K, --leftmost K, --largest K or "
                      "--nearest K --center Z");
    const bool has_center = shape <= NEAREST;
    if (!has_center && text_of(parser, "--center"))
        return refuse(parser, "%s takes no --center", SHAPE_OPTIONS[shape]);
    request->shape = shape;
    request->has_bound = text_of(parser, "--above") != NULL;
    if (request->has_bound && shape != LOWEST)
        return refuse(parser, "--above goes only with --lowest");
    const int numbers = request_number_count(request);
    return read_numbers(parser, SHAPE_OPTIONS[shape], numbers, request->numbers) &&
           (!has_center || read_center(parser, &request->center)) &&
           read_numbers(parser, "--above", 1, request->numbers) &&
           (numbers > 0 || read_by_number(parser, shape, &request->count));
}

static bool read_options(const Parser *parser, rfeast_options *options) {
    int method = 0;
    int rule = -1;
    int backend = 0;
    int engine = 0;
    int64_t seed = (int64_t)options->seed;
    const bool ok =
        read_choice(parser, "--method", METHOD_NAMES, &method) &&
        read_choice(parser, "--quadrature", RULE_NAMES, &rule) &&
        read_choice(parser, "--backend", BACKEND_NAMES, &backend) &&
        read_choice(parser, "--engine", ENGINE_NAMES, &engine) &&
        read_integer(parser, "--count", 0, INT64_MAX, &options->count) &&
        read_integer(parser, "--subspace", 1, INT64_MAX, &options->subspace) &&
        read_integer(parser, "--max-iter", 1, 1000000, &options->max_iterations) &&
        read_integer(parser, "--nodes", 1, 4096, &options->nodes) &&
        read_integer(parser, "--threads", 1, 1024, &options->threads) &&
        read_integer(parser, "--seed", 0, INT64_MAX, &seed) &&
        read_integer(parser, "--oversample", 0, RFEAST_MAX_ORDER, &options->oversample) &&
        read_integer(parser, "--parts", 0, 1000000, &options->parts) &&
        read_integer(parser, "--max-products", 1, INT64_MAX, &options->max_products) &&
        read_memory(parser, &options->memory_limit) &&
        read_numbers(parser, "--tol", 1, &options->tolerance) &&
        (options->tolerance >= 0 || refuse(parser, "--tol cannot be negative"));
    options->method = (rfeast_method)method;
    options->quadrature = (rfeast_quadrature)(rule + 1);
    options->backend = (rfeast_backend)backend;
    options->seed = (uint64_t)seed;
    options->engine = engine;
    if (ok && engine > RFEAST_ENGINE_CONTOUR && method != RFEAST_METHOD_AUTO)
        return refuse(parser, "--engine %s goes only with --method auto", ENGINE_NAMES[engine]);
    if (ok && options->parts > 1 && method != RFEAST_METHOD_AUTO)
        return refuse(parser, "--parts goes only with --method auto");
    return ok && (options->oversample == 0 || options->method == RFEAST_METHOD_RFEAST ||
                  refuse(parser, "--oversample goes only with --method rfeast"));
}

/* Takes the option at argv[*next - 1], and its value if that is the next word. */
static bool gather_option(const Parser *parser, Scope scope, int argc, char **argv, int *next) {
    const char *word = argv[*next - 1];
    const size_t length = strcspn(word, "=");
    Option *option = strncmp(word, "--centre", length) == 0 && length == strlen("--centre")
                         ? find_option(parser, "--center", length)
                         : find_option(parser, word, length);
    if (!option)
        return refuse(parser, "unknown option '%s'", word);
    if (!(option->scope & scope))
        return refuse(parser, "%s does not go with the command %s", option->name, argv[1]);
    if (option->is_switch && word[length])
        return refuse(parser, "%s takes no value", option->name);
    if (option->is_switch || word[length])
        option->text = word + length + !option->is_switch;
    else
        option->text = *next < argc && strncmp(argv[*next], "--", 2) != 0 ? argv[(*next)++] : "";
    return option->is_switch || *option->text || refuse(parser, "%s needs a value", option->name);
}

static bool gather(const Parser *parser, Arguments *arguments, int argc, char **argv) {
    const Scope scope = (Scope)(1 << arguments->command);
    bool takes_options = true;
    for (int next = 2; next < argc;) {
        const char *word = argv[next++];
        if (takes_options && strcmp(word, "--") == 0)
            takes_options = false;
        else if (takes_options && word[0] == '-' && word[1]) {
            if (!gather_option(parser, scope, argc, argv, &next))
                return false;
        } else if (arguments->path_count < RFEAST_MAX_TERMS)
            arguments->paths[arguments->path_count++] = word;
        else
            return refuse(parser, "there are more than %d files", RFEAST_MAX_TERMS);
    }
    return arguments->paths[0] ||
           refuse(parser, arguments->command == COMMAND_SWEEP
                              ? "give a list of steps, or the file of A for each step"
                              : "give the file of the matrix A");
}

/* What the library would refuse only after the files are read. */
static bool check_for_terms(const Parser *parser, const char *kind) {
    static const char *const others[] = {"--lowest",  "--highest",    "--rightmost", "--leftmost",
                                         "--largest", "--quadrature", "--nodes",     "--group-size",
                                         "--method",  "--engine",     "--backend"};
    enum { ENDS = 5 };
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        const char *text = text_of(parser, others[k]);
        /* The lowest frequencies are the eigenvalues nearest to 0. */
        if (text && strcmp(text, "auto") != 0 && !(k == 0 && text_of(parser, "--hertz")))
            return refuse(parser, "%s does not go with %s%s", others[k], kind,
                          k < ENDS ? "; give a region, or --nearest K --center Z" : "");
    }
    return true;
}

static bool read_terms(const Parser *parser, Arguments *arguments) {
    const char *text = arguments->functions_text = text_of(parser, "--functions");
    const bool is_polynomial = text_of(parser, "--polynomial") != NULL;
    const bool is_sweep = arguments->command == COMMAND_SWEEP; /* its list has the files */
    const int files = arguments->path_count;
    arguments->has_terms = text || is_polynomial;
    if (text && is_polynomial)
        return refuse(parser, "give --polynomial or --functions, not both");
    if (is_polynomial)
        return files > 1 || is_sweep
                   ? check_for_terms(parser, "--polynomial")
                   : refuse(
                         parser,
                         "--polynomial needs at least two files, from the constant coefficient up");
    if (!text)
        return files <= 2 || is_sweep ||
               refuse(parser,
                      "'%s' is a third file; give A and at most B, or else "
                      "--polynomial or --functions",
                      arguments->paths[2]);
    if (rfeast_functions_create(&arguments->functions, parser->error) != RFEAST_OK ||
        rfeast_functions_add_text(arguments->functions, text, parser->error) != RFEAST_OK)
        return false;
    const int functions = (int)rfeast_functions_count(arguments->functions);
    if (functions != files && !is_sweep)
        return refuse(parser,
                      "--functions has %d function%s for %d matri%s; give one for each, with "
                      "semicolons between them",
                      functions, functions == 1 ? "" : "s", files, files == 1 ? "x" : "ces");
    return check_for_terms(parser, "--functions");
}

static bool read_hertz(const Parser *parser, Arguments *arguments) {
    const Request *request = &arguments->request;
    int meaning = -1;
    arguments->hertz = text_of(parser, "--hertz") != NULL;
    if (!read_choice(parser, "--lambda", MEANING_NAMES, &meaning))
        return false;
    arguments->meaning = (Meaning)(meaning + 1);
    if (!arguments->hertz)
        return meaning < 0 || refuse(parser, "--lambda goes only with --hertz");
    if (request->shape == ELLIPSE || request->shape == RECTANGLE || request->center.im != 0)
        return refuse(parser, "with --hertz, give real frequencies: --interval LO,HI, --center F "
                              "--radius R, or a number");
    return (request->center.re >= 0 && request->numbers[0] >= 0) ||
           refuse(parser, "a frequency cannot be negative");
}

static bool has_word(int argc, char **argv, const char *word) {
    for (int k = 1; k < argc && strcmp(argv[k], "--") != 0; k++)
        if (strcmp(argv[k], word) == 0)
            return true;
    return false;
}

bool arguments_parse(Arguments *arguments, int argc, char **argv, rfeast_error *error) {
    Option options[sizeof OPTIONS / sizeof *OPTIONS];
    memcpy(options, OPTIONS, sizeof options);
    const Parser parser = {options, error};
    *arguments = (Arguments){.options = rfeast_options_default(), .group_size = 1};
    if (argc < 2)
        return refuse(&parser, "give a command: solve, count or sweep");
    const bool wants_help = has_word(argc, argv, "--help") || has_word(argc, argv, "-h") ||
                            strcmp(argv[1], "help") == 0;
    if (wants_help || has_word(argc, argv, "--version")) {
        arguments->command = wants_help ? COMMAND_HELP : COMMAND_VERSION;
        return true;
    }
    while (arguments->command <= COMMAND_SWEEP &&
           strcmp(argv[1], COMMAND_NAMES[arguments->command]) != 0)
        arguments->command++;
    if (arguments->command > COMMAND_SWEEP)
        return refuse(&parser, "unknown command '%s'; use solve, count or sweep", argv[1]);
    if (!gather(&parser, arguments, argc, argv) || !read_terms(&parser, arguments))
        return false;
    arguments->vectors_path = text_of(&parser, "--vectors");
    arguments->left_vectors_path = text_of(&parser, "--left-vectors");
    arguments->options.left_vectors = arguments->left_vectors_path != NULL;
    arguments->plot_path = text_of(&parser, "--plot");
    arguments->csv_path = text_of(&parser, "--csv");
    arguments->mass_path = text_of(&parser, "--mass");
    arguments->explain = text_of(&parser, "--explain") != NULL;
    arguments->json = text_of(&parser, "--json") != NULL;
    arguments->quiet = text_of(&parser, "--quiet") != NULL;
    arguments->symmetric = text_of(&parser, "--symmetric") != NULL;
    arguments->verify = text_of(&parser, "--verify") != NULL;
    arguments->exact = text_of(&parser, "--exact") != NULL;
    return read_options(&parser, &arguments->options) &&
           read_integer(&parser, "--group-size", 1, INT32_MAX, &arguments->group_size) &&
           read_request(&parser, &arguments->request) && read_hertz(&parser, arguments) &&
           request_region(&arguments->request, &arguments->region, error) == RFEAST_OK;
}

rfeast_read_options arguments_read_options(const Arguments *arguments,
                                           void (*warn)(const char *message, void *context),
                                           void *context) {
    rfeast_read_options options = rfeast_read_options_default();
    options.symmetric = arguments->symmetric;
    options.memory_limit = arguments->options.memory_limit;
    options.warn = warn;
    options.warn_context = context;
    return options;
}

void arguments_free(Arguments *arguments) {
    rfeast_region_free(arguments->region);
    rfeast_functions_free(arguments->functions);
    arguments->region = NULL;
    arguments->functions = NULL;
}
