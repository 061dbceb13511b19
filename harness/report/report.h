/* Tables and the report, from the CSV files alone. */
#ifndef HARNESS_REPORT_H
#define HARNESS_REPORT_H

typedef struct {
    const char *results;   /* read, and given the derived CSV files that the figures need */
    const char *reference; /* stands in for what the run left out or cut off */
    const char *tables;    /* a folder */
    const char *report;    /* a Markdown file */
    const char *figures;   /* their folder, as the report links to it */
} ReportPlaces;

void write_report(const ReportPlaces *places);

/* Writes RESULTS/tables from kernel.csv and python.csv, where RESULTS has them. */
void write_bench_tables(const char *results);

#endif
