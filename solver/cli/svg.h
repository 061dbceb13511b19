/* The parts that the pictures share. The SVG is written directly, so that the command needs no
 * plotting program. */
#ifndef CLI_SVG_H
#define CLI_SVG_H

#include <stdbool.h>
#include <stdio.h>

/* A picture has room for two frames, which start at these places. */
enum { SIDE = 340, TOP = 50, LEFT_FRAME = 95, RIGHT_FRAME = 545 };

/* A square of the picture, and the ranges that it shows. */
typedef struct {
    double left;
    double x_low, x_high, y_low, y_high;
} Frame;

/* With a margin round these ranges, which may be single points. */
Frame frame_around(double left, double x_low, double x_high, double y_low, double y_high);

double to_x(const Frame *frame, double x);
double to_y(const Frame *frame, double y);

/* 1, 2 or 5 times a power of ten, for about four ticks. */
double tick_step(double range);

void draw_ticks(FILE *stream, const Frame *frame, bool is_vertical, double step, bool is_exponent);

/* The horizontal ticks without their grid. */
void draw_tick_marks(FILE *stream, const Frame *frame, double step);

void draw_frame(FILE *stream, const Frame *frame, const char *x_label, const char *y_label);

/* Starts a picture, and its title with the names of these files. The caller closes the `text`. */
void begin_picture(FILE *stream, int files, const char *const *paths);

#endif
