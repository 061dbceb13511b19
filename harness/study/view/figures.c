/* The data of the figures. Their layouts are in assets/. Data are in blocks of `x y solver`, and
 * name[s] is the solver s. */
#include "study/view/figures.h"

#include "report/verdict.h"
#include "study/view/drawing.h"

#include <math.h>

static const double WIDTH = 9;

/* The clocks of some solvers stop at microseconds, and a logarithm needs more than 0. */
static const double LEAST_SECONDS = 1e-6;

enum { PANEL_COLUMNS = 4, PANELS = 12 };

static void start_figure(Drawing *drawing, const Outcomes *outcomes, double height) {
    const double key_line = 0.24;
    drawing_start(drawing, WIDTH, fmax(height, key_line * (outcomes->solvers.count + 6)));
    for (int solver = 0; solver < outcomes->solvers.count; solver++)
        drawing_name(drawing, outcomes->solvers.at[solver]);
    fprintf(drawing->script, "solvers = %d\n", outcomes->solvers.count);
}

static char *finish_figure(Drawing *drawing, const char *kind, Clock clock, const char *layout,
                           const char *folder) {
    char *name = format_text("%s-%s", kind, CLOCK_NAMES[clock]);
    fprintf(drawing->script, "clock = \"%s\"\n", CLOCK_TITLES[clock]);
    char *svg = drawing_finish(drawing, layout, folder, name);
    free(name);
    return svg;
}

/* The solver's time over the best, on each scored problem that it has right. Returns their number.
 */
static int profile_ratios(const Outcomes *outcomes, int solver, Clock clock, double *ratios) {
    int count = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++) {
        const double own = right_seconds(outcome_of(outcomes, problem, solver), clock);
        double best = own;
        for (int other = 0; other < outcomes->solvers.count; other++)
            if (is_ranked(outcomes, other, clock))
                best = fmin(best, right_seconds(outcome_of(outcomes, problem, other), clock));
        if (!isnan(own))
            ratios[count++] = fmax(own, LEAST_SECONDS) / fmax(best, LEAST_SECONDS);
    }
    sort_ascending(ratios, count);
    return count;
}

char *draw_profile(const Outcomes *outcomes, Clock clock, const char *folder) {
    Drawing drawing;
    start_figure(&drawing, outcomes, 4.5);
    int scored = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        scored += is_scored(outcomes, problem);
    double *ratios = must_allocate(outcomes->problems.count, sizeof *ratios);
    double largest = 2;
    Words shown = {0};
    fputs("$steps << END\n", drawing.script);
    for (int solver = 0; solver < outcomes->solvers.count; solver++) {
        if (!is_ranked(outcomes, solver, clock))
            continue;
        const int count = profile_ratios(outcomes, solver, clock, ratios);
        fputs("1 0\n", drawing.script);
        for (int k = 0; k < count; k++)
            fprintf(drawing.script, "%g %g\n", ratios[k], 100.0 * (k + 1) / scored);
        fprintf(drawing.script, "1e30 %g\n\n\n", count ? 100.0 * count / scored : 0);
        largest = fmax(largest, count ? ratios[count - 1] : 0);
        words_take(&shown, format_text("%d", solver + 1));
    }
    char *list = words_join(&shown);
    fprintf(drawing.script, "END\nshown = '%s'\nlargest = %g\n", list, largest);
    free(list);
    words_free(&shown);
    free(ratios);
    return finish_figure(&drawing, "profile", clock, "profile.gp", folder);
}

/* Blocks of `position seconds solver kind`. The kind is 0 for a run that is right or unjudged, 1
 * for one that was cut off, and 2 for another failure. Those two stand where their process ended.
 */
static void write_points(const Drawing *drawing, const Outcomes *outcomes, Clock clock,
                         bool is_by_order, Range ranges[2]) {
    fputs("$points << END\n", drawing->script);
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        for (int solver = 0; solver < outcomes->solvers.count; solver++) {
            const Outcome *outcome = outcome_of(outcomes, problem, solver);
            const int kind = outcome->verdict <= UNJUDGED ? 0 : 1 + (outcome->verdict != TIMEOUT);
            double seconds = kind == 1 ? outcome->limit : outcome->times[clock].median;
            if (kind == 2 && isnan(seconds))
                seconds = outcome->times[WALL].median;
            /* Within a problem's row, each solver has a line of its own. */
            const double position =
                is_by_order ? optional_number(&outcomes->runs, outcome->row, "n")
                            : problem + 1 + 0.6 * ((solver + 0.5) / outcomes->solvers.count - 0.5);
            if (outcome->repeats == 0 || !isfinite(seconds + position))
                continue;
            seconds = fmax(seconds, LEAST_SECONDS);
            range_widen(&ranges[0], position);
            range_widen(&ranges[1], seconds);
            fprintf(drawing->script, "%g %g %d %d\n", position, seconds, solver + 1, kind);
        }
    fputs("END\n", drawing->script);
}

char *draw_scaling(const Outcomes *outcomes, Clock clock, const char *folder) {
    Drawing drawing;
    Range ranges[] = {range_start(), range_start()};
    start_figure(&drawing, outcomes, 4.5);
    write_points(&drawing, outcomes, clock, true, ranges);
    drawing_log_axis(&drawing, 'x', ranges[0].low, ranges[0].high);
    drawing_log_axis(&drawing, 'y', ranges[1].low, ranges[1].high);
    fputs("by_order = 1\n", drawing.script);
    return finish_figure(&drawing, "scaling", clock, "points.gp", folder);
}

char *draw_times(const Outcomes *outcomes, Clock clock, const char *folder) {
    const double row_height = 0.3;
    Drawing drawing;
    Range ranges[] = {range_start(), range_start()};
    start_figure(&drawing, outcomes, 1 + row_height * outcomes->problems.count);
    write_points(&drawing, outcomes, clock, false, ranges);
    drawing_log_axis(&drawing, 'x', ranges[1].low, ranges[1].high);
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        drawing_name(&drawing, outcomes->problems.at[problem]);
    fprintf(drawing.script, "by_order = 0\nproblems = %d\n", outcomes->problems.count);
    return finish_figure(&drawing, "times", clock, "points.gp", folder);
}

static int next_step(const Outcomes *outcomes, int row, int problem) {
    return csv_next(&outcomes->histories, row,
                    (Where){{{"problem", outcomes->problems.at[problem]}}});
}

int count_history_sheets(const Outcomes *outcomes) {
    int panels = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        panels += next_step(outcomes, -1, problem) >= 0;
    return (panels + PANELS - 1) / PANELS;
}

/* Rows of `iteration residual solver panel`, with an empty line after each curve. */
static void write_steps(const Drawing *drawing, const Outcomes *outcomes, int problem, int panel,
                        Range *residuals) {
    const Csv *steps = &outcomes->histories;
    for (int row = next_step(outcomes, -1, problem), next = 0; row >= 0; row = next) {
        const char *solver = csv_text(steps, row, "solver");
        next = next_step(outcomes, row, problem);
        range_widen(residuals, csv_number(steps, row, "residual"));
        fprintf(drawing->script, "%g %g %d %d\n%s", csv_number(steps, row, "iteration"),
                csv_number(steps, row, "residual"), words_find(&outcomes->solvers, solver) + 1,
                panel, csv_is(steps, next, "solver", solver) ? "" : "\n");
    }
}

char *draw_histories(const Outcomes *outcomes, int sheet, const char *folder) {
    int problems[PANELS];
    int panels = 0;
    for (int problem = 0, seen = 0; problem < outcomes->problems.count && panels < PANELS;
         problem++)
        if (next_step(outcomes, -1, problem) >= 0 && seen++ >= sheet * PANELS)
            problems[panels++] = problem;
    const int columns = panels < PANEL_COLUMNS ? panels : PANEL_COLUMNS;
    const int rows = (panels + PANEL_COLUMNS - 1) / PANEL_COLUMNS;
    Drawing drawing;
    Range residuals = range_start();
    start_figure(&drawing, outcomes, 0.8 + 2.1 * rows);
    fputs("$steps << END\n", drawing.script);
    for (int panel = 0; panel < panels; panel++) {
        drawing_name(&drawing, outcomes->problems.at[problems[panel]]);
        write_steps(&drawing, outcomes, problems[panel], panel + 1, &residuals);
    }
    fprintf(drawing.script, "END\npanels = %d\nrows = %d\ncolumns = %d\nshown = '", panels, rows,
            columns);
    for (int solver = 0; solver < outcomes->solvers.count; solver++)
        if (csv_next(&outcomes->histories, -1,
                     (Where){{{"solver", outcomes->solvers.at[solver]}}}) >= 0)
            fprintf(drawing.script, "%d ", solver + 1);
    fputs("'\n", drawing.script);
    drawing_log_axis(&drawing, 'y', residuals.low, residuals.high);
    char *name = format_text("histories-%d", sheet + 1);
    char *svg = drawing_finish(&drawing, "histories.gp", folder, name);
    free(name);
    return svg;
}
