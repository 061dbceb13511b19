/* What a reader sees of a result folder. */
#ifndef STUDY_PAGE_H
#define STUDY_PAGE_H

#include "study/view/outcomes.h"

/* Writes index.html, figures/ and tables/ from the folder's CSV files and stored output. */
void write_page(const Outcomes *outcomes);

/* The sections of the page that list the runs, and what they were run with. */
void write_run_list(FILE *page, const Outcomes *outcomes);
void write_provenance(FILE *page, const Outcomes *outcomes);

/* Writes <TAG>text</TAG>. */
void write_element(FILE *page, const char *tag, const char *text);

#endif
