/* A figure as a gnuplot script, and running that. The script holds its data, and is saved beside
 * the SVG and PDF files, so that an author can restyle it. */
#ifndef STUDY_DRAWING_H
#define STUDY_DRAWING_H

#include "support/words.h"

typedef struct {
    FILE *script;
    char *text;
    size_t size;
    Words names; /* users' text; the script has the k-th as name[k + 1] */
} Drawing;

/* The size is in inches. */
void drawing_start(Drawing *drawing, double width, double height);

/* Returns the index of a user's text in the script's array `name`. */
int drawing_name(Drawing *drawing, const char *text);

/* Sets a logarithmic axis to whole decades round the values, and labels it. */
void drawing_log_axis(const Drawing *drawing, char axis, double least, double largest);

/* Ends the script with the asset `layout`, writes FOLDER/NAME.gp, .svg and .pdf, and frees the
 * drawing. Returns the SVG, or NULL if gnuplot cannot be run; free it. */
char *drawing_finish(Drawing *drawing, const char *layout, const char *folder, const char *name);

#endif
