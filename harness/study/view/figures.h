/* A study's figures. Each is saved in `folder`, and returned as by drawing_finish. */
#ifndef STUDY_FIGURES_H
#define STUDY_FIGURES_H

#include "study/view/outcomes.h"

/* Dolan and Moré's performance profile, of the solvers that can be ranked. */
char *draw_profile(const Outcomes *outcomes, Clock clock, const char *folder);

/* Every run's time, against n or by problem. */
char *draw_scaling(const Outcomes *outcomes, Clock clock, const char *folder);
char *draw_times(const Outcomes *outcomes, Clock clock, const char *folder);

/* The histories take a panel for each problem that has any, and a sheet for some panels. */
int count_history_sheets(const Outcomes *outcomes);
char *draw_histories(const Outcomes *outcomes, int sheet, const char *folder);

#endif
