/* Random pencils and regions of every family, against their known spectra.
 *
 *     test-property [CASES [FIRST-SEED [ENGINE [PARTS]]]]
 *
 * A wrong answer that claims success fails the run. So does declining more than one in a hundred of
 * the well-conditioned cases, since a solver that always declined would never be wrong. The Krylov
 * engine has the contour to fall back on, and alone it may decline five. */
#include "inspect.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    int right, declined, wrong;
    int well_conditioned, well_declined;
    int counted, undecided, miscounted;
    int in_parts, dense; /* of the right ones */
} Tally;

/* Every so many rounds through the families also take the exact count, or the left vectors. */
enum { COUNT_PERIOD = 4, LEFT_PERIOD = 3 };

/* An eigenvalue on the boundary may be counted or not. */
static void check_count(const Case *drawn, uint64_t seed, Tally *tally) {
    const Region *region = &drawn->region;
    const double slack = drawn->slack + region_rounding(region);
    int least = 0;
    int most = 0;
    for (int k = 0; k < drawn->model.n; k++) {
        const bool may_count = region_reaches(region, drawn->truth[k], slack);
        most += may_count;
        least += may_count && region_distance(region, drawn->truth[k]) < -slack;
    }
    int64_t count = 0;
    if (model_count(&drawn->model, &(Goal){.region = *region}, NULL, &count) != RFEAST_OK) {
        tally->undecided++;
    } else if (count >= least && count <= most) {
        tally->counted++;
    } else {
        tally->miscounted++;
        printf("seed %llu: MISCOUNTED %lld for %d\n", (unsigned long long)seed, (long long)count,
               least);
    }
}

static void run_case(uint64_t seed, rfeast_engine engine, int parts, Tally *tallies) {
    const uint64_t round = seed / (uint64_t)FAMILY_COUNT;
    const int family = (int)(seed % (uint64_t)FAMILY_COUNT);
    Tally *tally = &tallies[family];
    Random random = random_start(seed, STREAM_TRACE);
    Case drawn = FAMILIES[family].draw(&random);
    rfeast_options options = rfeast_options_default();
    options.seed = seed;
    options.engine = engine;
    options.parts = parts;
    options.threads = 1 + (pick(&random, 8) == 0);
    options.count = pick(&random, 4) ? RFEAST_COUNT_UNKNOWN : pick(&random, 40);
    options.left_vectors = round % LEFT_PERIOD == 0 && !drawn.is_defective;
    rfeast_result *result = NULL;
    rfeast_error error;
    const bool is_well = is_well_conditioned(&drawn);
    tally->well_conditioned += is_well;
    if (model_try(&drawn.model, &(Goal){.region = drawn.region}, &options, &result, &error) !=
            RFEAST_OK ||
        rfeast_result_status(result) != RFEAST_CONVERGED) {
        tally->declined++;
        tally->well_declined += is_well;
        if (is_well || !result)
            printf("seed %llu, %s: declined: %s\n", (unsigned long long)seed, FAMILIES[family].name,
                   result ? rfeast_result_message(result) : error.message);
    } else {
        const char *fault = inspect(&drawn, result);
        *(fault ? &tally->wrong : &tally->right) += 1;
        tally->in_parts += rfeast_result_statistics(result)->parts > 1;
        tally->dense += strcmp(rfeast_result_statistics(result)->engine, "dense") == 0;
        if (fault)
            printf("seed %llu, %s: WRONG: %s\n", (unsigned long long)seed, FAMILIES[family].name,
                   fault);
    }
    if (round % COUNT_PERIOD == 0 && engine == RFEAST_ENGINE_AUTO && parts == 0)
        check_count(&drawn, seed, tally);
    rfeast_result_free(result);
    case_free(&drawn);
}

static void print_row(const char *name, const Tally *t) {
    printf("| %s | %d | %d | %d | %d | %d | %d | %d | %d |\n", name, t->right, t->declined,
           t->wrong, t->well_conditioned, t->well_declined, t->counted, t->undecided,
           t->miscounted);
}

int main(int argc, char **argv) {
    const long cases = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
    const rfeast_engine engine = engine_named(argc > 3 ? argv[3] : "auto");
    const int parts = argc > 4 ? (int)strtol(argv[4], NULL, 10) : 0;
    Tally *tallies = calloc((size_t)FAMILY_COUNT, sizeof *tallies);
    Tally all = {0};
    if (!tallies)
        return EXIT_FAILURE;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (long k = 0; k < cases; k++)
        run_case(first + (uint64_t)k, engine, parts, tallies);
    puts("| Family | Right | Declined | Wrong | Well conditioned | Of those, declined | Counts "
         "right | "
         "Undecided | Wrong |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (int family = 0; family < FAMILY_COUNT; family++) {
        const Tally *t = &tallies[family];
        print_row(FAMILIES[family].name, t);
        all = (Tally){all.right + t->right,
                      all.declined + t->declined,
                      all.wrong + t->wrong,
                      all.well_conditioned + t->well_conditioned,
                      all.well_declined + t->well_declined,
                      all.counted + t->counted,
                      all.undecided + t->undecided,
                      all.miscounted + t->miscounted,
                      all.in_parts + t->in_parts,
                      all.dense + t->dense};
    }
    print_row("all", &all);
    printf("\n%d were answered in parts, and %d by the dense engine.\n", all.in_parts, all.dense);
    free(tallies);
    return all.right == 0 || (parts > 1 && 2 * all.in_parts < all.right) || all.wrong ||
           all.miscounted ||
           100 * all.well_declined >
               (engine == RFEAST_ENGINE_KRYLOV ? 5 : 1) * all.well_conditioned;
}
