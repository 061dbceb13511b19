/* The command line. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "rfeast.h"

#include <stdbool.h>

typedef enum { COMMAND_SOLVE, COMMAND_COUNT, COMMAND_SWEEP, COMMAND_HELP, COMMAND_VERSION } Command;

typedef enum {
    DISK,
    ELLIPSE,
    NEAREST,
    RECTANGLE,
    INTERVAL,
    LOWEST,
    HIGHEST,
    RIGHTMOST,
    LEFTMOST,
    LARGEST,
    SHAPES
} Asking;

/* The wanted eigenvalues, as the flags give them. */
typedef struct {
    Asking shape;
    rfeast_complex center;
    double numbers[4]; /* of a region's flag, in their order */
    int64_t count;     /* of a request by number; otherwise 0 */
    bool has_bound;    /* of --lowest: --above, which is numbers[0] */
} Request;

/* What an eigenvalue is under --hertz: omega^2, omega, or the rate s of exp(s t). */
typedef enum { MEANS_NOTHING, MEANS_SQUARE, MEANS_OMEGA, MEANS_RATE } Meaning;

typedef struct {
    Command command;
    int path_count;
    const char *paths[RFEAST_MAX_TERMS]; /* of A and perhaps B, or of each term */
    bool has_terms;                      /* the problem is polynomial or nonlinear */
    const char *functions_text;          /* this and the next are NULL unless it is nonlinear */
    rfeast_functions *functions;
    Request request;
    rfeast_region *region;
    rfeast_options options;
    const char *vectors_path, *left_vectors_path, *plot_path;
    const char *csv_path, *mass_path; /* of a sweep */
    Meaning meaning;                  /* hertz_convert_request sets it unless --lambda has */
    int64_t group_size;
    bool json, explain, verify, exact, quiet, symmetric, hertz;
} Arguments;

extern const char *const METHOD_NAMES[];
extern const char *const MEANING_NAMES[]; /* from MEANS_SQUARE on */
extern const char HELP[];

/* On wrong usage it returns false with the cause in `error`. They are safe to free after that. */
bool arguments_parse(Arguments *arguments, int argc, char **argv, rfeast_error *error);
void arguments_free(Arguments *arguments);

rfeast_read_options arguments_read_options(const Arguments *arguments,
                                           void (*warn)(const char *message, void *context),
                                           void *context);

/* How many of its `numbers` are set. */
int request_number_count(const Request *request);

/* The caller frees the region. */
rfeast_code request_region(const Request *request, rfeast_region **region, rfeast_error *error);

/* Reads a size such as 500M or 2G. */
bool parse_bytes(const char *text, int64_t *bytes);

#endif
