/* The tables of `make bench-kernel`, `make bench-python` and `make bench-jobs`. */
#include "report/report.h"
#include "report/table.h"
#include "support/csv.h"

#include <math.h>

static void write_kernel(const Csv *runs, const char *folder) {
    Table table = table_start("llrrrrr", "Problem;Kernel;Times faster than klu_z_solve;With the "
                                         "moves;GFLOP/s;Share of dgemm;By strips");
    for (int row = 0; row < runs->rows; row++) {
        table_text(&table, "%s", csv_text(runs, row, "problem"));
        table_text(&table, "%s", csv_text(runs, row, "kernel"));
        table_number(&table, "%.1f",
                     csv_number(runs, row, "klu_seconds") / csv_number(runs, row, "sweep_seconds"));
        table_number(&table, "%.1f",
                     csv_number(runs, row, "klu_seconds") /
                         csv_number(runs, row, "with_moves_seconds"));
        table_number(&table, "%.0f", csv_number(runs, row, "gflops"));
        table_number(&table, "%.0f%%",
                     100 * csv_number(runs, row, "gflops") / csv_number(runs, row, "dgemm_gflops"));
        table_number(&table, "%.1f",
                     csv_number(runs, row, "klu_seconds") /
                         (csv_has_column(runs, "strip_seconds")
                              ? csv_number(runs, row, "strip_seconds")
                              : NAN));
    }
    table_finish(&table, folder, "kernel");
}

static void write_dense(const Csv *runs, const char *folder) {
    Table table =
        table_start("lrllrr", "Routine;Order;Our kernel;OpenBLAS's;Its time / ours, real;Complex");
    for (int row = 0; row < runs->rows; row++) {
        table_text(&table, "%s", csv_text(runs, row, "routine"));
        table_number(&table, "%.0f", csv_number(runs, row, "order"));
        table_text(&table, "%s", csv_text(runs, row, "kernel"));
        table_text(&table, "%s", csv_text(runs, row, "blas_kernel"));
        table_number(&table, "%.1f",
                     csv_number(runs, row, "real_library_seconds") /
                         csv_number(runs, row, "real_seconds"));
        table_number(&table, "%.1f",
                     csv_number(runs, row, "complex_library_seconds") /
                         csv_number(runs, row, "complex_seconds"));
    }
    table_finish(&table, folder, "dense");
}

static void write_python(const Csv *runs, const char *folder) {
    Table table = table_start("lrrrr", "Problem;Rounds;Seconds in C;Python's time / C's;Quartiles");
    for (int row = 0; row < runs->rows; row++) {
        table_text(&table, "%s", csv_text(runs, row, "problem"));
        table_number(&table, "%.0f", csv_number(runs, row, "rounds"));
        table_number(&table, "%.3f", csv_number(runs, row, "c_seconds"));
        table_number(&table, "%.3f", csv_number(runs, row, "ratio"));
        table_text(&table, "%.2f to %.2f", csv_number(runs, row, "lower_quartile"),
                   csv_number(runs, row, "upper_quartile"));
    }
    table_finish(&table, folder, "python");
}

static void write_jobs(const Csv *runs, const char *folder) {
    Table table = table_start(
        "lrrrrr",
        "Job;n;rfeast (ms);SciPy (ms);SciPy's time / rfeast's;Steps where SciPy missed a mode");
    for (int row = 0; row < runs->rows; row++) {
        table_text(&table, "%s", csv_text(runs, row, "job"));
        table_number(&table, "%.0f", csv_number(runs, row, "n"));
        table_number(&table, "%.1f", 1e3 * csv_number(runs, row, "seconds"));
        table_number(&table, "%.1f", 1e3 * csv_number(runs, row, "scipy_seconds"));
        table_number(&table, "%.2f", csv_number(runs, row, "ratio"));
        table_number(&table, "%.0f", csv_number(runs, row, "scipy_missed"));
    }
    table_finish(&table, folder, "jobs");
}

void write_bench_tables(const char *results) {
    char *folder = format_text("%s/tables", results);
    Csv kernel = csv_read(results, "kernel.csv");
    Csv dense = csv_read(results, "dense.csv");
    Csv python = csv_read(results, "python.csv");
    Csv jobs = csv_read(results, "jobs.csv");
    if (jobs.rows > 0)
        write_jobs(&jobs, folder);
    if (kernel.rows > 0)
        write_kernel(&kernel, folder);
    if (dense.rows > 0)
        write_dense(&dense, folder);
    if (python.rows > 0)
        write_python(&python, folder);
    csv_free(&jobs);
    csv_free(&kernel);
    csv_free(&dense);
    csv_free(&python);
    free(folder);
}
