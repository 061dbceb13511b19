/* Random polynomial and nonlinear problems of every family, against their known spectra.
 *
 *     test-nonlinear_property [CASES [FIRST-SEED]]
 *
 * A wrong answer that claims success fails the run, and so does declining more than one in a
 * hundred, or leaving more than one count in six undecided. An interval has no exact count if the
 * matrices are complex. */
#include "inspect.h"
#include "nonlinear_families.h"

#include <stdio.h>

typedef struct {
    int right, declined, wrong;
    int counted, undecided, miscounted;
} Tally;

/* A case as the library takes it. */
typedef struct {
    const SumCase *drawn;
    const rfeast_matrix *matrices[MOST_TERMS];
    rfeast_functions *functions;
} Posed;

static int call_scalar(void *context, int64_t count, const rfeast_complex *points,
                       rfeast_complex *values) {
    for (int64_t k = 0; k < count; k++)
        values[k] = complex_to_api(scalar_value(context, complex_from_api(points[k])));
    return 0;
}

static Posed pose(SumCase *drawn, Random *random) {
    Posed posed = {drawn, {0}, NULL};
    if (!drawn->is_polynomial || pick(random, 4) == 0)
        assert_int_equal(rfeast_functions_create(&posed.functions, NULL), RFEAST_OK);
    for (int k = 0; k < drawn->count; k++) {
        char text[200];
        scalar_text(&drawn->functions[k], text, sizeof text);
        posed.matrices[k] = matrix_of(drawn->n, &drawn->matrices[k]);
        if (posed.functions)
            assert_int_equal(pick(random, 5)
                                 ? rfeast_functions_add_text(posed.functions, text, NULL)
                                 : rfeast_functions_add_callback(posed.functions, call_scalar,
                                                                 &drawn->functions[k], NULL),
                             RFEAST_OK);
    }
    return posed;
}

/* 1 if the truth must be returned, -1 if it must not, and 0 if rounding decides. */
static int standing(const SumCase *drawn, double complex truth, double slack) {
    const Goal *goal = &drawn->goal;
    if (goal->count == 0) {
        const bool is_off_axis =
            goal->region.shape == SHAPE_INTERVAL && fabs(cimag(truth)) > 1e-3 * drawn->slack;
        if (!region_reaches(&goal->region, truth, slack))
            return -1;
        return !is_off_axis && region_distance(&goal->region, truth) < -slack;
    }
    const double distance = cabs(truth - goal->sigma);
    int surely_nearer = 0;
    int maybe_nearer = 0;
    for (int k = 0; k < drawn->truths; k++) {
        surely_nearer += cabs(drawn->truth[k] - goal->sigma) < distance - slack;
        maybe_nearer += cabs(drawn->truth[k] - goal->sigma) <= distance + slack;
    }
    return surely_nearer >= goal->count ? -1 : maybe_nearer <= goal->count;
}

static const char *inspect_set(const SumCase *drawn, const rfeast_result *result) {
    bool *is_taken = calloc((size_t)drawn->truths + 1, sizeof *is_taken);
    const char *fault =
        rfeast_result_count(result) < drawn->goal.count ? "there are too few" : NULL;
    if (!is_taken)
        abort();
    for (int k = 0; k < rfeast_result_count(result) && !fault; k++) {
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        double least = 10 * pair->error + drawn->slack;
        int nearest = -1;
        for (int j = 0; j < drawn->truths; j++)
            if (!is_taken[j] && cabs(drawn->truth[j] - complex_from_api(pair->value)) < least) {
                least = cabs(drawn->truth[j] - complex_from_api(pair->value));
                nearest = j;
            }
        if (nearest < 0)
            fault = "a value is no eigenvalue, or is repeated too often";
        else if (standing(drawn, drawn->truth[nearest], 10 * pair->error + drawn->slack) < 0)
            fault = "an eigenvalue that was not asked for is returned";
        else
            is_taken[nearest] = true;
    }
    for (int j = 0; j < drawn->truths && !fault; j++)
        if (!is_taken[j] && standing(drawn, drawn->truth[j], drawn->slack) > 0)
            fault = "an eigenvalue is missing";
    free(is_taken);
    return fault;
}

/* With the largest entry as each matrix's norm. `x` is followed by room for the residual. */
static double backward_error(const SumCase *drawn, double complex value, double complex *x,
                             bool is_left) {
    double complex *residual = x + drawn->n;
    double size = 0;
    double squares[2] = {0};
    for (int i = 0; i < drawn->n; i++)
        residual[i] = 0;
    for (int k = 0; k < drawn->count; k++) {
        const double complex weight = scalar_value(&drawn->functions[k], value);
        double largest = 0;
        for (int64_t p = 0; p < drawn->matrices[k].count; p++) {
            const Entry e = drawn->matrices[k].items[p];
            residual[is_left ? e.column : e.row] +=
                weight * e.value * (is_left ? conj(x[e.row]) : x[e.column]);
            largest = fmax(largest, cabs(weight * e.value));
        }
        size += largest;
    }
    for (int i = 0; i < 2 * drawn->n; i++)
        squares[i / drawn->n] += squared_modulus(x[i]);
    return sqrt(squares[1] / squares[0]) / size;
}

static const char *inspect_vectors(const SumCase *drawn, const rfeast_result *result,
                                   bool has_left) {
    double complex *x = calloc(2 * (size_t)drawn->n, sizeof *x);
    const char *fault = NULL;
    if (!x)
        abort();
    for (int k = 0; k < rfeast_result_count(result); k++)
        for (int is_left = 0; is_left <= has_left; is_left++) {
            const double complex value = complex_from_api(rfeast_result_pair(result, k)->value);
            if ((is_left ? rfeast_result_left_vector
                         : rfeast_result_vector)(result, k, (rfeast_complex *)x) != RFEAST_OK ||
                !(backward_error(drawn, value, x, is_left) <= MOST_BACKWARD_ERROR))
                fault = is_left ? "a left vector is poor" : "a vector is poor";
        }
    free(x);
    return fault;
}

static void check_count(const Posed *posed, uint64_t seed, Tally *tally) {
    const SumCase *drawn = posed->drawn;
    int least = 0;
    int most = 0;
    int64_t count = 0;
    for (int k = 0; k < drawn->truths; k++) {
        least += standing(drawn, drawn->truth[k], drawn->slack) > 0;
        most += standing(drawn, drawn->truth[k], drawn->slack) >= 0;
    }
    if (rfeast_count_nonlinear_exact(drawn->count, posed->matrices, posed->functions, &drawn->goal,
                                     NULL, &count, NULL) != RFEAST_OK) {
        tally->undecided++;
    } else if (count >= least && count <= most) {
        tally->counted++;
    } else {
        tally->miscounted++;
        printf("seed %llu: MISCOUNTED %lld for %d\n", (unsigned long long)seed, (long long)count,
               least);
    }
}

static void run_case(uint64_t seed, Tally *tallies) {
    const SumFamily *family = &SUM_FAMILIES[seed % (uint64_t)SUM_FAMILY_COUNT];
    Tally *tally = &tallies[family - SUM_FAMILIES];
    Random random = random_start(seed, STREAM_TRACE);
    SumCase drawn = sum_case_draw(family, &random);
    const Posed posed = pose(&drawn, &random);
    rfeast_options options = rfeast_options_default();
    options.seed = seed;
    options.threads = 1 + (pick(&random, 8) == 0);
    options.parts = pick(&random, 8) ? 0 : 3;
    options.left_vectors = pick(&random, 3) == 0;
    rfeast_result *result = NULL;
    rfeast_error error;
    if (rfeast_solve_nonlinear(drawn.count, posed.matrices, posed.functions, &drawn.goal, &options,
                               &result, &error) != RFEAST_OK ||
        rfeast_result_status(result) != RFEAST_CONVERGED) {
        tally->declined++;
        printf("seed %llu, %s: declined: %s\n", (unsigned long long)seed, family->name,
               result ? rfeast_result_message(result) : error.message);
    } else {
        const char *fault = inspect_set(&drawn, result);
        fault = fault ? fault : inspect_vectors(&drawn, result, options.left_vectors);
        *(fault ? &tally->wrong : &tally->right) += 1;
        if (fault)
            printf("seed %llu, %s: WRONG: %s\n", (unsigned long long)seed, family->name, fault);
    }
    if (drawn.goal.count == 0 && pick(&random, 3) == 0)
        check_count(&posed, seed, tally);
    rfeast_result_free(result);
    rfeast_functions_free(posed.functions);
    for (int k = 0; k < drawn.count; k++)
        rfeast_matrix_free((rfeast_matrix *)posed.matrices[k]);
    sum_case_free(&drawn);
}

static void print_row(const char *name, const Tally *t) {
    printf("| %s | %d | %d | %d | %d | %d | %d |\n", name, t->right, t->declined, t->wrong,
           t->counted, t->undecided, t->miscounted);
}

int main(int argc, char **argv) {
    const long cases = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
    Tally *tallies = calloc((size_t)SUM_FAMILY_COUNT, sizeof *tallies);
    Tally all = {0};
    if (!tallies)
        return EXIT_FAILURE;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (long k = 0; k < cases; k++)
        run_case(first + (uint64_t)k, tallies);
    puts("| Family | Right | Declined | Wrong | Counts right | Undecided | Wrong |\n"
         "|---|--:|--:|--:|--:|--:|--:|");
    for (int family = 0; family < SUM_FAMILY_COUNT; family++) {
        const Tally *t = &tallies[family];
        print_row(SUM_FAMILIES[family].name, t);
        all = (Tally){all.right + t->right,         all.declined + t->declined,
                      all.wrong + t->wrong,         all.counted + t->counted,
                      all.undecided + t->undecided, all.miscounted + t->miscounted};
    }
    print_row("all", &all);
    free(tallies);
    return all.wrong || all.miscounted || 100L * all.declined > cases ||
           5 * all.undecided > all.counted;
}
