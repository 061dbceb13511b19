/* The record of a run is a JSON object. It has the columns of runs.csv, the solver's `version` and
 * `history`, and what decides whether it still stands: its `key`, its `inputs` and `memory_limit`.
 */
#ifndef STUDY_RECORD_H
#define STUDY_RECORD_H

#include "study/study.h"

#include <jansson.h>

/* NULL if the file is missing or damaged. */
json_t *load_json(const char *folder, const char *name);
void save_json(const char *folder, const char *name, const json_t *root);

/* "" and NaN if there is no such member. */
const char *text_in(const json_t *object, const char *key);
double number_in(const json_t *object, const char *key);

/* Sets nothing unless the value is finite. */
void set_number(json_t *object, const char *key, double value);
void set_text(json_t *object, const char *key, const char *text);

/* Whether the run would have ended as it did under these limits too. */
bool record_fits(const json_t *record, Limits limits);

/* Writes the objects of an array as rows. `header` names the members, with commas between. */
void write_rows(const char *folder, const char *name, const char *header, const json_t *objects);

#endif
