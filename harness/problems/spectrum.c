#include "problems/spectrum.h"

#include <math.h>

Spectrum spectrum_read(const Csv *csv, Where where) {
    Spectrum spectrum = {0, must_allocate(csv->rows, sizeof *spectrum.values)};
    for (int row = -1; (row = csv_next(csv, row, where)) >= 0;)
        spectrum.values[spectrum.count++] =
            complex_of((rfeast_complex){csv_number(csv, row, "re"), csv_number(csv, row, "im")});
    return spectrum;
}

Spectrum spectrum_of_result(const rfeast_result *result) {
    const int count = (int)rfeast_result_count(result);
    const Spectrum spectrum = {count, must_allocate(count, sizeof *spectrum.values)};
    for (int k = 0; k < count; k++)
        spectrum.values[k] = complex_of(rfeast_result_pair(result, k)->value);
    return spectrum;
}

void spectrum_keep_inside(Spectrum *spectrum, const Problem *problem) {
    int kept = 0;
    for (int k = 0; k < spectrum->count; k++)
        if (problem_contains(problem, spectrum->values[k]))
            spectrum->values[kept++] = spectrum->values[k];
    spectrum->count = kept;
}

static double farthest(Spectrum from, Spectrum to) {
    double largest = 0;
    for (int j = 0; j < from.count; j++) {
        double nearest = INFINITY;
        for (int k = 0; k < to.count; k++)
            nearest = fmin(nearest, cabs(from.values[j] - to.values[k]));
        largest = fmax(largest, nearest);
    }
    return largest;
}

double spectrum_distance(Spectrum a, Spectrum b, const Problem *problem) {
    if (a.count == 0 || b.count == 0)
        return NAN;
    return fmax(farthest(a, b), farthest(b, a)) / problem_reach(problem);
}
