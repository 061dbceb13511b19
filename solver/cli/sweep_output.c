/* A sweep as CSV, with a row for each step, and as a picture. */
#include "svg.h"
#include "sweep.h"

#include <math.h>
#include <string.h>

typedef enum { PARAMETER, REAL_PART, IMAGINARY_PART, NATURAL, DAMPED, DAMPING } Quantity;

static const struct {
    const char *suffix, *label;
} QUANTITIES[] = {{"", "parameter"},
                  {"_re", "real part"},
                  {"_im", "imaginary part"},
                  {"_hz", "frequency (Hz)"},
                  {"_damped_hz", "damped frequency (Hz)"},
                  {"_damping", "damping ratio"}};

/* Okabe and Ito's, which colour-blind readers can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};

static const Sighting *find(const SweptStep *step, int64_t mode) {
    for (int64_t k = 0; k < step->count; k++)
        if (step->sightings[k].match.mode == mode)
            return &step->sightings[k];
    return NULL;
}

static double measure(const Swept *swept, const SweptStep *step, const Sighting *seen,
                      Quantity quantity) {
    const Frequency own = hertz_of(swept->arguments->meaning, seen->value);
    return (double[]){step->parameter, seen->value.re, seen->value.im,
                      own.natural,     own.damped,     own.damping}[quantity];
}

static bool has_parts(const Swept *swept) {
    return swept->is_complex || swept->arguments->meaning == MEANS_RATE;
}

bool write_sweep_table(FILE *stream, const void *content) {
    const Swept *swept = content;
    const Quantity first = swept->arguments->hertz ? NATURAL : REAL_PART;
    const Quantity last = !has_parts(swept)         ? first
                          : swept->arguments->hertz ? DAMPING
                                                    : IMAGINARY_PART;
    fputs("parameter", stream);
    for (int64_t mode = 0; mode < swept->modes; mode++)
        for (Quantity own = first; own <= last; own++)
            fprintf(stream, ",mode_%lld%s", (long long)mode + 1,
                    last == REAL_PART ? "" : QUANTITIES[own].suffix);
    fputs(",status,uncertain\n", stream);
    for (const SweptStep *step = swept->steps; step < swept->steps + swept->count; step++) {
        const char *separator = "";
        fprintf(stream, "%.15g", step->parameter);
        for (int64_t mode = 0; mode < swept->modes; mode++) {
            const Sighting *seen = find(step, mode);
            for (Quantity own = first; own <= last; own++)
                if (seen)
                    fprintf(stream, ",%.17g", measure(swept, step, seen, own));
                else
                    fputs(",NaN", stream);
        }
        fprintf(stream, ",%s,", step->status);
        for (const Sighting *seen = step->sightings; seen && seen < step->sightings + step->count;
             seen++)
            if (seen->match.is_uncertain) {
                fprintf(stream, "%s%lld", separator, (long long)seen->match.mode + 1);
                separator = " ";
            }
        fputc('\n', stream);
    }
    return true;
}

static Frame frame_for(const Swept *swept, double left, const Quantity axes[2]) {
    double low[] = {INFINITY, INFINITY};
    double high[] = {-INFINITY, -INFINITY};
    for (const SweptStep *step = swept->steps; step < swept->steps + swept->count; step++)
        for (int axis = 0; axis < 2; axis++)
            for (int64_t k = 0; k < (axes[axis] == PARAMETER ? 1 : step->count); k++) {
                const double value = axes[axis] == PARAMETER
                                         ? step->parameter
                                         : measure(swept, step, &step->sightings[k], axes[axis]);
                low[axis] = fmin(low[axis], value);
                high[axis] = fmax(high[axis], value);
            }
    return swept->modes > 0 ? frame_around(left, low[0], high[0], low[1], high[1])
                            : frame_around(left, 0, 1, 0, 1);
}

static void draw_mode(FILE *stream, const Swept *swept, const Frame *frame, const Quantity axes[2],
                      int64_t mode) {
    double former[] = {NAN, NAN};
    fprintf(stream, "<g fill='%s' stroke='%s'>\n",
            COLOURS[(size_t)mode % (sizeof COLOURS / sizeof *COLOURS)],
            COLOURS[(size_t)mode % (sizeof COLOURS / sizeof *COLOURS)]);
    for (const SweptStep *step = swept->steps; step < swept->steps + swept->count; step++) {
        const Sighting *seen = find(step, mode);
        const double x = seen ? to_x(frame, measure(swept, step, seen, axes[0])) : NAN;
        const double y = seen ? to_y(frame, measure(swept, step, seen, axes[1])) : NAN;
        if (seen && !isnan(former[0]))
            fprintf(stream, "<path d='M%.1f %.1fL%.1f %.1f'/>", former[0], former[1], x, y);
        if (seen)
            fprintf(stream, "<circle cx='%.1f' cy='%.1f' %s/>\n", x, y,
                    seen->match.is_uncertain ? "r='4' fill='none' stroke='black'"
                    : isnan(former[0])       ? "r='2.5'"
                                             : "r='1'");
        former[0] = x;
        former[1] = y;
    }
    fputs("</g>\n", stream);
}

static void draw_panel(FILE *stream, const Swept *swept, double left, Quantity x, Quantity y) {
    const Quantity axes[] = {x, y};
    const Frame frame = frame_for(swept, left, axes);
    draw_ticks(stream, &frame, false, tick_step(frame.x_high - frame.x_low), false);
    draw_ticks(stream, &frame, true, tick_step(frame.y_high - frame.y_low), false);
    draw_frame(stream, &frame, QUANTITIES[x].label,
               y == REAL_PART ? "eigenvalue" : QUANTITIES[y].label);
    for (int64_t mode = 0; mode < swept->modes; mode++)
        draw_mode(stream, swept, &frame, axes, mode);
    for (int k = 0; k < swept->count && x == PARAMETER && swept->modes > 0; k++)
        if (strcmp(swept->steps[k].status, "converged") != 0)
            fprintf(stream, "<path d='M%.1f %dv%d' stroke='#d55e00' stroke-dasharray='2 3'/>\n",
                    to_x(&frame, swept->steps[k].parameter), TOP, SIDE);
}

/* Complex values get a second panel: their damping, or the root locus. */
bool write_sweep_plot(FILE *stream, const void *content) {
    const Swept *swept = content;
    const bool is_hertz = swept->arguments->hertz;
    begin_picture(stream, swept->arguments->path_count, swept->arguments->paths);
    fprintf(stream, ": %lld mode%s over %d step%s</text>\n", (long long)swept->modes,
            swept->modes == 1 ? "" : "s", swept->count, swept->count == 1 ? "" : "s");
    if (has_parts(swept)) {
        draw_panel(stream, swept, LEFT_FRAME, PARAMETER, is_hertz ? NATURAL : IMAGINARY_PART);
        draw_panel(stream, swept, RIGHT_FRAME, is_hertz ? PARAMETER : REAL_PART,
                   is_hertz ? DAMPING : IMAGINARY_PART);
    } else {
        draw_panel(stream, swept, (LEFT_FRAME + RIGHT_FRAME) / 2.0, PARAMETER,
                   is_hertz ? NATURAL : REAL_PART);
    }
    fputs("<text x='95' y='453' fill='#555'>A large dot starts a mode. A ring marks an uncertain "
          "match, "
          "and a dotted line a step that failed.</text>\n</svg>\n",
          stream);
    return true;
}
