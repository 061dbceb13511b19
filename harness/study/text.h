/* Text that users and their solvers wrote. */
#ifndef STUDY_TEXT_H
#define STUDY_TEXT_H

#include "support/support.h"

/* Whether it is UTF-8 without control characters. */
bool text_is_printable(const char *text);

/* A copy of `size` bytes, with a question mark for each that is not printable, a tab or a newline.
 */
char *text_cleaned(const char *bytes, size_t size);

/* The same of a file. Of a long one it keeps the start and the end, `most` bytes in all. A file
 * that cannot be read gives the empty text. */
char *text_excerpt(const char *path, size_t most);

/* For HTML and SVG, in content and in attributes. */
void write_html_text(FILE *stream, const char *text);

/* A file name that only this text has, also where upper and lower case are one. */
char *file_name_for(const char *text);

#endif
