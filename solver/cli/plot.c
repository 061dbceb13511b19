/* --plot: the region with its eigenvalues, and their accuracy or the convergence history. */
#include "outcome.h"
#include "svg.h"

#include <float.h>
#include <math.h>

enum { BOUNDARY_POINTS = 240 };

static void draw_value(FILE *stream, const rfeast_pair *pair, double x, double y) {
    const bool is_marked = pair->flags & (RFEAST_PAIR_ON_BOUNDARY | RFEAST_PAIR_NOT_CONVERGED);
    fprintf(stream, "<circle cx='%.1f' cy='%.1f' %s/>\n", x, y,
            is_marked ? "r='4' fill='white' stroke='#d55e00'" : "r='2'");
}

static double along_line(const Outcome *outcome, double value) {
    const Meaning meaning = outcome->arguments->meaning;
    return meaning == MEANS_NOTHING ? value : hertz_of(meaning, (rfeast_complex){value, 0}).natural;
}

/* Values that would hide each other are stacked. */
static void draw_line(FILE *stream, const Outcome *outcome) {
    enum { AXIS = TOP + SIDE / 2, LEVEL = 6 };
    const rfeast_result *result = outcome->result;
    const int64_t count = rfeast_result_count(result);
    const rfeast_region *region = rfeast_result_region(result);
    const double ends[] = {along_line(outcome, rfeast_region_boundary(region, 0.5).re),
                           along_line(outcome, rfeast_region_boundary(region, 0).re)};
    const double first = along_line(outcome, rfeast_result_pair(result, 0)->value.re);
    const double last = along_line(outcome, rfeast_result_pair(result, count - 1)->value.re);
    /* The region of a request by number is not the caller's, and may reach far. */
    const bool has_region = outcome->arguments->request.count == 0;
    const Frame frame = frame_around(LEFT_FRAME, has_region ? fmin(ends[0], first) : first,
                                     has_region ? fmax(ends[1], last) : last, 0, 1);
    const double step = tick_step(frame.x_high - frame.x_low);
    fprintf(stream, "<g transform='translate(0 %d)'>", AXIS + LEVEL - TOP - SIDE);
    draw_tick_marks(stream, &frame, step);
    fprintf(stream,
            "<path d='M%d %dh%d' stroke='black'/><text x='%d' y='%d' "
            "text-anchor='middle'>%s</text></g>\n",
            LEFT_FRAME, TOP + SIDE, SIDE, LEFT_FRAME + SIDE / 2, TOP + SIDE + 38,
            outcome->arguments->meaning == MEANS_NOTHING ? "eigenvalue" : "frequency (Hz)");
    if (has_region)
        fprintf(
            stream,
            "<path d='M%.1f %dH%.1f' stroke='#0072b2' stroke-opacity='0.25' stroke-width='%d'/>\n",
            to_x(&frame, ends[0]), AXIS, to_x(&frame, ends[1]), 2 * LEVEL);
    double former = -INFINITY;
    for (int k = 0, level = 0; k < count; k++) {
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        const double x = to_x(&frame, along_line(outcome, pair->value.re));
        level = x - former < 1 ? level + 1 : 0;
        former = level > 0 ? former : x;
        draw_value(stream, pair, x, fmax(TOP, AXIS - LEVEL * level));
    }
}

static void draw_spectrum(FILE *stream, const Outcome *outcome) {
    const rfeast_region *region = rfeast_result_region(outcome->result);
    const rfeast_complex right = rfeast_region_boundary(region, 0);
    const rfeast_complex left = rfeast_region_boundary(region, 0.5);
    const double middle = (left.re + right.re) / 2;
    double height = rfeast_region_boundary(region, 0.25).im - right.im;
    double width = right.re - middle;
    /* The largest eigenvalues lie outside their circle. */
    const bool is_outside = outcome->arguments->request.shape == LARGEST;
    for (int64_t k = 0; k < rfeast_result_count(outcome->result) && is_outside; k++) {
        const rfeast_complex value = rfeast_result_pair(outcome->result, k)->value;
        width = height = fmax(width, hypot(value.re, value.im));
    }
    /* Equal scales, unless the region is too thin to see that way. */
    const bool is_thin = height > 0 && fmax(width, height) > 5 * fmin(width, height);
    const double x_reach = 1.15 * fmax(is_thin ? width : fmax(width, height), 1e-15 * fabs(middle));
    const double y_reach = is_thin ? 1.15 * height : x_reach;
    const Frame frame = {LEFT_FRAME, middle - x_reach, middle + x_reach, right.im - y_reach,
                         right.im + y_reach};
    draw_ticks(stream, &frame, false, tick_step(2 * x_reach), false);
    draw_ticks(stream, &frame, true, tick_step(2 * y_reach), false);
    draw_frame(stream, &frame, "real part", "imaginary part");
    fprintf(stream,
            "<polygon fill='%s' fill-opacity='0.08' stroke='#0072b2' stroke-width='1.5' points='",
            is_outside ? "none" : "#0072b2");
    for (int k = 0; k < BOUNDARY_POINTS; k++) {
        const rfeast_complex z = rfeast_region_boundary(region, (double)k / BOUNDARY_POINTS);
        fprintf(stream, "%.1f,%.1f ", to_x(&frame, z.re), to_y(&frame, z.im));
    }
    fputs("'/>\n", stream);
    for (int64_t k = 0; k < rfeast_result_count(outcome->result); k++) {
        const rfeast_pair *pair = rfeast_result_pair(outcome->result, k);
        draw_value(stream, pair, to_x(&frame, pair->value.re), to_y(&frame, pair->value.im));
    }
}

static double decades(double residual) {
    return log10(fmin(fmax(residual, 1e-17), 10));
}

static void draw_tolerance(FILE *stream, const Frame *frame, double tolerance) {
    if (tolerance > 0)
        fprintf(stream,
                "<path d='M%.1f %.1fh%d' stroke='#555' stroke-dasharray='5 4'/>"
                "<text x='%.1f' y='%.1f' fill='#555'>tolerance</text>\n",
                frame->left, to_y(frame, decades(tolerance)), SIDE, frame->left + 5,
                to_y(frame, decades(tolerance)) - 5);
}

/* A residual is a dot, and an error a cross. */
static void draw_mark(FILE *stream, bool is_error, double x, double y) {
    if (is_error)
        fprintf(stream, "<path d='M%.1f %.1fl5 5m0 -5l-5 5' stroke='#d55e00'/>\n", x - 2.5,
                y - 2.5);
    else
        fprintf(stream, "<circle cx='%.1f' cy='%.1f' r='2' fill='#0072b2'/>\n", x, y);
}

/* An error has the units of the eigenvalue, so it is shown relative to the largest. */
static void draw_accuracy(FILE *stream, const Outcome *outcome) {
    static const char *const names[] = {"residual", "error / largest |eigenvalue|"};
    const int64_t count = rfeast_result_count(outcome->result);
    const Frame frame = {RIGHT_FRAME, 0.5, fmax(1, (double)count) + 0.5, -17, 1};
    double largest = DBL_MIN;
    for (int64_t k = 0; k < count; k++) {
        const rfeast_pair *pair = rfeast_result_pair(outcome->result, k);
        largest = fmax(largest, hypot(pair->value.re, pair->value.im));
    }
    draw_ticks(stream, &frame, false, fmax(1, tick_step(frame.x_high)), false);
    draw_ticks(stream, &frame, true, 4, true);
    draw_frame(stream, &frame, "eigenvalue, in the order of the table", "accuracy");
    draw_tolerance(stream, &frame, outcome->arguments->options.tolerance);
    for (int is_error = 0; is_error < 2; is_error++) {
        for (int64_t k = 0; k < count; k++) {
            const rfeast_pair *pair = rfeast_result_pair(outcome->result, k);
            draw_mark(stream, is_error, to_x(&frame, (double)k + 1),
                      to_y(&frame, decades(is_error ? pair->error / largest : pair->residual)));
        }
        const double x = frame.left + 5 + 90 * is_error;
        draw_mark(stream, is_error, x, 449);
        fprintf(stream, "<text x='%.1f' y='453' fill='#555'>%s</text>\n", x + 9, names[is_error]);
    }
}

static void draw_history(FILE *stream, const Outcome *outcome) {
    const int64_t iterations = rfeast_result_iterations(outcome->result);
    const Frame frame = {RIGHT_FRAME, 0.5, fmax(1, (double)iterations) + 0.5, -17, 1};
    draw_ticks(stream, &frame, false, fmax(1, tick_step(frame.x_high)), false);
    draw_ticks(stream, &frame, true, 4, true);
    draw_frame(stream, &frame, "iteration", "largest residual");
    draw_tolerance(stream, &frame, outcome->arguments->options.tolerance);
    fputs("<polyline fill='none' stroke='#0072b2' stroke-width='1.5' marker-start='url(#dot)' "
          "marker-mid='url(#dot)' marker-end='url(#dot)' points='",
          stream);
    for (int64_t k = 0; k < iterations; k++) {
        const double res = rfeast_result_history(outcome->result, k)->res;
        /* Twice, because a line of one point is not drawn. */
        for (int copy = 0; copy < 2 && !isnan(res); copy++)
            fprintf(stream, "%.1f,%.1f ", to_x(&frame, (double)k + 1), to_y(&frame, decades(res)));
    }
    fputs("'/>\n", stream);
}

bool write_plot(FILE *stream, const void *content) {
    const Outcome *outcome = content;
    begin_picture(stream, outcome->arguments->path_count, outcome->arguments->paths);
    fprintf(stream, ": %lld found, %s</text>\n", (long long)rfeast_result_count(outcome->result),
            outcome->status);
    const bool is_on_line = rfeast_result_count(outcome->result) > 0 &&
                            !has_complex_values(outcome->result) &&
                            outcome->arguments->meaning != MEANS_RATE;
    (is_on_line ? draw_line : draw_spectrum)(stream, outcome);
    const bool is_auto = outcome->arguments->options.method == RFEAST_METHOD_AUTO;
    (is_auto ? draw_accuracy : draw_history)(stream, outcome);
    fputs("<text x='95' y='453' fill='#555'>A ring marks an eigenvalue that is on the boundary or "
          "has "
          "not converged.</text>\n</svg>\n",
          stream);
    return true;
}
