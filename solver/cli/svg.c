#include "svg.h"

#include "outcome.h"

#include <math.h>
#include <string.h>

/* So many names fit in the title, with so many characters each. */
enum { MOST_NAMES = 3, LONGEST_NAME = 40 };

static double margin_of(double low, double high) {
    const double size = fmax(fabs(low), fabs(high));
    return high - low > 1e-12 * size ? 0.06 * (high - low) : size > 0 ? 0.1 * size : 1;
}

Frame frame_around(double left, double x_low, double x_high, double y_low, double y_high) {
    const double x = margin_of(x_low, x_high);
    const double y = margin_of(y_low, y_high);
    return (Frame){left, x_low - x, x_high + x, y_low - y, y_high + y};
}

double to_x(const Frame *frame, double x) {
    return frame->left + SIDE * (x - frame->x_low) / (frame->x_high - frame->x_low);
}

double to_y(const Frame *frame, double y) {
    return TOP + SIDE * (frame->y_high - y) / (frame->y_high - frame->y_low);
}

double tick_step(double range) {
    const double power = pow(10, floor(log10(range / 5)));
    const double share = range / 5 / power;
    if (share <= 2)
        return 2 * power;
    return (share <= 5 ? 5 : 10) * power;
}

static void draw_scale(FILE *stream, const Frame *frame, bool is_vertical, double step,
                       bool is_exponent, int length) {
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
                to_x(frame, value), TOP + SIDE - length, length, to_x(frame, value),
                TOP + SIDE + 17);
        if (is_exponent)
            fprintf(stream, "10<tspan dy='-5' font-size='75%%'>%s%.0f</tspan></text>\n",
                    value < 0 ? "&#8722;" : "", fabs(value));
        else
            fprintf(stream, "%.*g</text>\n", digits, value);
    }
}

void draw_ticks(FILE *stream, const Frame *frame, bool is_vertical, double step, bool is_exponent) {
    draw_scale(stream, frame, is_vertical, step, is_exponent, SIDE);
}

void draw_tick_marks(FILE *stream, const Frame *frame, double step) {
    draw_scale(stream, frame, false, step, false, 20);
}

void draw_frame(FILE *stream, const Frame *frame, const char *x_label, const char *y_label) {
    fprintf(stream,
            "<rect x='%.1f' y='%d' width='%d' height='%d' fill='none' stroke='black'/>\n"
            "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>\n"
            "<text transform='translate(%.1f %d) rotate(-90)' text-anchor='middle'>%s</text>\n",
            frame->left, TOP, SIDE, SIDE, frame->left + SIDE / 2.0, TOP + SIDE + 38, x_label,
            frame->left - 72, TOP + SIDE / 2, y_label);
}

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

void begin_picture(FILE *stream, int files, const char *const *paths) {
    fputs("<svg xmlns='http://www.w3.org/2000/svg' width='910' height='465' viewBox='0 0 910 465' "
          "font-family='sans-serif' font-size='12'>\n"
          "<marker id='dot' refX='3' refY='3' markerWidth='6' markerHeight='6'>"
          "<circle cx='3' cy='3' r='2.5' fill='#0072b2'/></marker>\n"
          "<rect width='910' height='465' fill='white'/>\n"
          "<text x='455' y='28' text-anchor='middle' font-size='15'>",
          stream);
    for (int k = 0; k < files && k < MOST_NAMES; k++) {
        fputs(k ? ", " : "", stream);
        print_file_name(stream, paths[k]);
    }
    fputs(files > MOST_NAMES ? ", ..." : "", stream);
}
