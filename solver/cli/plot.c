/* --plot: the region with its eigenvalues, and their accuracy or the convergence history. The SVG
 * is written directly, so that the command needs no plotting program. */
#include "outcome.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { SIDE = 340, TOP = 50, BOUNDARY_POINTS = 240, LONGEST_NAME = 40 };

/* A square of the picture, and the ranges that it shows. */
typedef struct {
    double left;
    double x_low, x_high, y_low, y_high;
} Frame;

static double to_x(const Frame *frame, double x) {
    return frame->left + SIDE * (x - frame->x_low) / (frame->x_high - frame->x_low);
}

static double to_y(const Frame *frame, double y) {
    return TOP + SIDE * (frame->y_high - y) / (frame->y_high - frame->y_low);
}

/* 1, 2 or 5 times a power of ten, for about four ticks. */
static double tick_step(double range) {
    const double power = pow(10, floor(log10(range / 5)));
    const double share = range / 5 / power;
    if (share <= 2)
        return 2 * power;
    return (share <= 5 ? 5 : 10) * power;
}

static void draw_ticks(FILE *stream, const Frame *frame, bool is_vertical, double step,
                       bool is_exponent) {
    const double low = is_vertical ? frame->y_low : frame->x_low;
    const double high = is_vertical ? frame->y_high : frame->x_high;
    const int digits = (int)fmin(15, fmax(4, 2 + log10(fmax(fabs(low), fabs(high)) / step)));
    for (int k = 0; k < 12; k++) {
        const double value = (ceil(low / step) + k) * step + 0.0;
        if (value > high)
            break;
        if (is_vertical)
            fprintf(
                stream,
                "<path d='M%.1f %.1fh%d' stroke='#ddd'/><text x='%.1f' y='%.1f' text-anchor='end'>",
                frame->left, to_y(frame, value), SIDE, frame->left - 6, to_y(frame, value) + 4);
        else
            fprintf(
                stream,
                "<path d='M%.1f %dv%d' stroke='#ddd'/><text x='%.1f' y='%d' text-anchor='middle'>",
                to_x(frame, value), TOP, SIDE, to_x(frame, value), TOP + SIDE + 17);
        if (is_exponent)
            fprintf(stream, "10<tspan dy='-5' font-size='75%%'>%s%.0f</tspan></text>\n",
                    value < 0 ? "&#8722;" : "", fabs(value));
        else
            fprintf(stream, "%.*g</text>\n", digits, value);
    }
}

static void draw_frame(FILE *stream, const Frame *frame, const char *x_label, const char *y_label) {
    fprintf(stream,
            "<rect x='%.1f' y='%d' width='%d' height='%d' fill='none' stroke='black'/>\n"
            "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>\n"
            "<text transform='translate(%.1f %d) rotate(-90)' text-anchor='middle'>%s</text>\n",
            frame->left, TOP, SIDE, SIDE, frame->left + SIDE / 2.0, TOP + SIDE + 38, x_label,
            frame->left - 72, TOP + SIDE / 2, y_label);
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
    const Frame frame = {95, middle - x_reach, middle + x_reach, right.im - y_reach,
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
        const bool is_doubtful =
            pair->flags & (RFEAST_PAIR_ON_BOUNDARY | RFEAST_PAIR_NOT_CONVERGED);
        fprintf(stream, "<circle cx='%.1f' cy='%.1f' %s/>\n", to_x(&frame, pair->value.re),
                to_y(&frame, pair->value.im),
                is_doubtful ? "r='4' fill='white' stroke='#d55e00'" : "r='2'");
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
    const Frame frame = {545, 0.5, fmax(1, (double)count) + 0.5, -17, 1};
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
    const Frame frame = {545, 0.5, fmax(1, (double)iterations) + 0.5, -17, 1};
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

/* So many fit in the title. */
enum { MOST_NAMES = 3 };

static void print_file_name(FILE *stream, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *text = slash ? slash + 1 : path;
    for (int shown = 0; *text && shown < LONGEST_NAME; shown++) {
        const int length = utf8_length(text);
        if (length == 0 || (unsigned char)*text < ' ')
            fputc('?', stream);
        else if (strchr("<>&", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fprintf(stream, "%.*s", length, text);
        text += length ? length : 1;
    }
}

bool write_plot(FILE *stream, const void *content) {
    const Outcome *outcome = content;
    fputs("<svg xmlns='http://www.w3.org/2000/svg' width='910' height='465' viewBox='0 0 910 465' "
          "font-family='sans-serif' font-size='12'>\n"
          "<marker id='dot' refX='3' refY='3' markerWidth='6' markerHeight='6'>"
          "<circle cx='3' cy='3' r='2.5' fill='#0072b2'/></marker>\n"
          "<rect width='910' height='465' fill='white'/>\n"
          "<text x='455' y='28' text-anchor='middle' font-size='15'>",
          stream);
    const int files = outcome->arguments->path_count;
    for (int k = 0; k < files && k < MOST_NAMES; k++) {
        fputs(k ? ", " : "", stream);
        print_file_name(stream, outcome->arguments->paths[k]);
    }
    fputs(files > MOST_NAMES ? ", ..." : "", stream);
    fprintf(stream, ": %lld found, %s</text>\n", (long long)rfeast_result_count(outcome->result),
            outcome->status);
    draw_spectrum(stream, outcome);
    const bool is_auto = outcome->arguments->options.method == RFEAST_METHOD_AUTO;
    (is_auto ? draw_accuracy : draw_history)(stream, outcome);
    fputs("<text x='95' y='453' fill='#555'>A ring marks an eigenvalue that is on the boundary or "
          "has "
          "not converged.</text>\n</svg>\n",
          stream);
    return true;
}
