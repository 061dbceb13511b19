#include "plan/nonlinear.h"

#include "plan/explain.h"
#include "plan/survey.h"
#include "support/memory.h"
#include "verify/selection.h"

/* A stalled part is split, since the terms vary less on a smaller one. After so many stalls in a
 * row, rounding in T itself is the cause. */
enum { MOST_STALLS = 4 };

/* Parts for each worker in a wave. More would even out their times, and fewer would find sooner
 * that a place cannot be solved. */
enum { WAVE_PARTS = 4 };

/* A worker gets room for its factors and for this many complex vectors. */
static const double WORKER_COLUMNS = 600;

typedef struct {
    Cell cell;
    int stalls;
    double distance; /* from the centre of a goal by number */
    Assignment assignment;
    ToarReport report;
    Piece piece;
    History history;
} Part;

/* The last parts run first. */
typedef struct {
    NonlinearPlan *plan;
    Survey survey;
    int count;
    int64_t capacity;
    Part *parts;
    int searches;
    int failed_at; /* the searches when the first part failed for good; otherwise 0 */
} Queue;

typedef struct {
    const Request *request;
    Part *parts;
    int count, workers;
} Wave;

NonlinearPlan nonlinear_plan(const Sum *sum, const Request *request, Result *result) {
    static const Triangular none = {0};
    result->statistics = (rfeast_statistics){.threads = parallel_threads(),
                                             .backend = "frontal",
                                             .kernel = kernel_choose()->name,
                                             .engine = "toar",
                                             .seconds_prepare = sum->seconds};
    return (NonlinearPlan){sum, request, result, .evidence = {.triangular = &none}};
}

void nonlinear_plan_free(NonlinearPlan *plan) {
    for (int k = 0; k < plan->evidence.count; k++)
        piece_free(&plan->evidence.pieces[k]);
    free(plan->evidence.pieces);
    plan->evidence = (Evidence){.triangular = plan->evidence.triangular};
    plan->capacity = 0;
}

Assignment nonlinear_assign(NonlinearPlan *plan, const Region *region, bool is_real, int workers) {
    /* The seeds of one solve keep clear of those of the next seeds' solves. */
    const uint64_t seed =
        random_bits_at((Random){plan->request->options.seed << 32}, plan->searches++);
    return (Assignment){plan->sum, plan->request,
                        *region,   is_real,
                        seed,      (plan->sum->memory_limit - memory_resident()) / workers,
                        false};
}

void nonlinear_account(const NonlinearPlan *plan, const ToarReport *report) {
    const rfeast_statistics *own = &report->statistics;
    rfeast_statistics *all = &plan->result->statistics;
    all->subspace = own->subspace > all->subspace ? own->subspace : all->subspace;
    all->factor_entries =
        own->factor_entries > all->factor_entries ? own->factor_entries : all->factor_entries;
    all->factorizations += own->factorizations;
    all->solves += own->solves;
    all->seconds_prepare += own->seconds_prepare;
    all->seconds_factor += own->seconds_factor;
    all->seconds_filter += own->seconds_filter;
    all->seconds_project += own->seconds_project;
    all->seconds_reduced += own->seconds_reduced;
    all->seconds_residuals += own->seconds_residuals;
}

static bool push(Queue *queue, const Cell *cell, int stalls, rfeast_error *error) {
    Part *parts = reserve_next(queue->parts, queue->count, &queue->capacity, sizeof *parts, error);
    if (!parts)
        return false;
    queue->parts = parts;
    parts[queue->count++] = (Part){.cell = *cell, .stalls = stalls};
    queue->plan->request->progress->parts++;
    return true;
}

/* The first cells are pushed last, since the innermost of some rings decides whether the others
 * matter. */
static bool push_all(Queue *queue, const Cells *cells, int stalls, rfeast_error *error) {
    bool ok = true;
    for (int k = cells->count - 1; k >= 0 && ok; k--)
        ok = push(queue, &cells->items[k], stalls, error);
    return ok;
}

static bool search_part(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Wave *wave = context;
    const Team *team = wave->request->team;
    Part *part = &wave->parts[team->group + index * team->groups];
    Request own = *wave->request;
    Assignment assignment = part->assignment;
    if (!progress_is_callers_thread(own.progress))
        own.options.monitor = NULL;
    assignment.request = &own;
    const ParallelSettings former = parallel_enter(wave->workers > 1 ? 1 : parallel_threads(), 1);
    const bool ok = toar_search(&assignment, &part->report, &part->piece, &part->history, error);
    parallel_leave(former);
    own.progress->parts_done += ok && part->report.ending == TOAR_PASSED;
    return ok;
}

static bool share_part(Part *part, Team *team, int group, rfeast_error *error) {
    History *history = &part->history;
    if (!team_broadcast(team, group, &part->report, sizeof part->report, error) ||
        !team_broadcast(team, group, &part->piece, offsetof(Piece, items), error) ||
        !piece_share(&part->piece, team, group, error) ||
        !team_broadcast(team, group, &history->count, sizeof history->count, error))
        return false;
    if (group != team->group)
        history->states = allocate(history->count, sizeof *history->states, error);
    return (history->states || group == team->group) &&
           team_broadcast(team, group, history->states,
                          sizeof *history->states * (size_t)history->count, error);
}

/* Callbacks keep to the caller's thread. */
static bool run_wave(Queue *queue, Wave *wave, rfeast_error *error) {
    NonlinearPlan *plan = queue->plan;
    const Sum *sum = plan->sum;
    Team *team = plan->request->team;
    const int own = (wave->count - team->group + team->groups - 1) / team->groups;
    if (is_worth_releasing(sum_factor_bytes(sum, true)))
        release_freed();
    const double affordable = (sum->memory_limit - memory_resident()) /
                              (sum_factor_bytes(sum, true) + WORKER_COLUMNS * 16 * sum->n);
    wave->workers =
        sum->has_callbacks ? 1 : (int)fmax(1, fmin(affordable, min_int(own, parallel_threads())));
    for (Part *part = wave->parts; part < wave->parts + wave->count; part++) {
        const Region region = survey_region(&queue->survey, &part->cell);
        part->assignment =
            nonlinear_assign(plan, &region, queue->survey.tiling.is_symmetric, wave->workers);
    }
    bool ok = parallel_for(own, wave->workers, search_part, wave, error);
    for (int k = 0; k < wave->count && ok && team->groups > 1; k++)
        ok = share_part(&wave->parts[k], team, k % team->groups, error);
    return ok;
}

static bool keep_piece(Queue *queue, Part *part, rfeast_error *error) {
    Evidence *evidence = &queue->plan->evidence;
    Piece *pieces = reserve_next(evidence->pieces, evidence->count, &queue->plan->capacity,
                                 sizeof *pieces, error);
    if (!pieces)
        return false;
    if (part->report.ending != TOAR_PASSED && !queue->failed_at)
        queue->failed_at = queue->searches;
    part->piece.is_mirrored = part->cell.is_mirrored;
    evidence->pieces = pieces;
    pieces[evidence->count++] = part->piece;
    part->piece = (Piece){0};
    return true;
}

static bool keep_history(const NonlinearPlan *plan, const Part *part, rfeast_error *error) {
    const rfeast_options silent = rfeast_options_default();
    bool ok = true;
    for (int k = 0; k < part->history.count && ok; k++)
        ok = history_record(&plan->result->history, &silent, part->history.states[k], &(bool){true},
                            error);
    return ok;
}

/* After a part has failed for good, slow parts are split only until the searches have doubled. */
static bool is_final(const Queue *queue, const Part *part) {
    const ToarEnding ending = part->report.ending;
    if (ending == TOAR_PASSED || ending == TOAR_SINGULAR || ending == TOAR_UNFIT)
        return ending != TOAR_UNFIT;
    return queue->plan->request->options.parts == 1 ||
           !survey_can_split(&queue->survey, &part->cell) ||
           (ending == TOAR_STALLED ? queue->failed_at || part->stalls == MOST_STALLS
                                   : queue->failed_at && queue->searches > 2 * queue->failed_at);
}

static bool follow(Queue *queue, Part *part, rfeast_error *error) {
    const NonlinearPlan *plan = queue->plan;
    const ToarReport *report = &part->report;
    const bool is_whole = isinf(part->cell.margin);
    queue->searches++;
    nonlinear_account(plan, report);
    explain_toar(plan->request, &part->piece, report);
    if (!keep_history(plan, part, error))
        return false;
    if (report->ending == TOAR_SINGULAR && is_whole)
        return FAIL(error, RFEAST_ERROR_SINGULAR_PENCIL,
                    "T(z) is singular to rounding throughout the region, so its eigenvalues there "
                    "are not defined; look for a null "
                    "vector that all the matrices share, such as a mechanism without mass");
    if (is_final(queue, part))
        return keep_piece(queue, part, error);
    const bool is_flat = queue->survey.tiling.whole.shape == SHAPE_INTERVAL;
    const double least_radius = survey_least_size(&queue->survey, report->focus) / 4;
    const Split split = {.focus = is_flat ? creal(report->focus) : report->focus,
                         .radius = report->radius > 0 ? fmax(report->radius, least_radius) : 0,
                         .is_in_thirds = true};
    Cells cells = {0};
    Cells fitting = {0};
    bool ok = cells_split(&queue->survey.tiling, &part->cell, split, &cells, error);
    for (int k = 0; k < cells.count && ok && report->ending == TOAR_UNFIT; k++)
        ok = survey_fit(&queue->survey, &cells.items[k], &fitting, error);
    plan->request->progress->parts--;
    ok = ok && push_all(queue, report->ending == TOAR_UNFIT ? &fitting : &cells,
                        part->stalls + (report->ending == TOAR_STALLED), error);
    free(cells.items);
    free(fitting.items);
    return ok;
}

static int compare_distances(const void *left, const void *right) {
    const Part *a = left;
    const Part *b = right;
    return (a->distance < b->distance) - (a->distance > b->distance);
}

/* By number, the nearest parts run first, and those beyond the last wanted eigenvalue not at all.
 */
static bool prune(Queue *queue, rfeast_error *error) {
    NonlinearPlan *plan = queue->plan;
    const Goal *goal = plan->request->goal;
    Selection selection;
    if (goal->count == 0)
        return true;
    const bool ok = selection_create(&selection, &plan->evidence, goal, error);
    int kept = 0;
    for (Part *part = queue->parts; part < queue->parts + queue->count && ok; part++) {
        const Region box = region_box(SHAPE_RECTANGLE, part->cell.low, part->cell.high);
        part->distance = region_gap(&box, goal->sigma);
        if (part->distance <= selection.levels[0])
            queue->parts[kept++] = *part;
        else
            plan->reach = fmin(plan->reach, part->distance);
    }
    plan->request->progress->parts -= queue->count - kept;
    queue->count = kept;
    qsort(queue->parts, (size_t)kept, sizeof *queue->parts, compare_distances);
    selection_free(&selection);
    return ok;
}

static bool run_next(Queue *queue, rfeast_error *error) {
    const Request *request = queue->plan->request;
    const int most = request->team->groups * parallel_threads();
    Wave wave = {request, .count = min_int(queue->count, most > 1 && request->goal->count == 0
                                                             ? WAVE_PARTS * most
                                                             : most)};
    wave.parts = allocate(wave.count, sizeof *wave.parts, error);
    if (!wave.parts)
        return false;
    for (int k = 0; k < wave.count; k++)
        wave.parts[k] = queue->parts[--queue->count];
    bool ok = run_wave(queue, &wave, error);
    for (Part *part = wave.parts; part < wave.parts + wave.count; part++) {
        ok = ok && follow(queue, part, error);
        piece_free(&part->piece);
        free(part->history.states);
    }
    free(wave.parts);
    return ok;
}

/* The option `parts` asks for about so many from the start. */
static bool open_queue(Queue *queue, rfeast_error *error) {
    const Tiling *tiling = &queue->survey.tiling;
    Cells cells = {0};
    bool ok = cells_append(&cells, tiling->box, error);
    int first = 0;
    while (ok && cells.count - first < queue->plan->request->options.parts) {
        const Cell cell = cells.items[first++];
        ok = cells_split(tiling, &cell, (Split){.is_in_thirds = true}, &cells, error);
    }
    ok = ok && push_all(queue, &(Cells){cells.count - first, cells.items + first}, 0, error);
    free(cells.items);
    return ok;
}

static bool cover(NonlinearPlan *plan, const Region *region, bool may_be_real,
                  rfeast_error *error) {
    Progress *progress = plan->request->progress;
    Queue queue = {.plan = plan};
    nonlinear_plan_free(plan);
    plan->reach = INFINITY;
    progress->parts = progress->parts_done = 0;
    bool ok = survey_create(&queue.survey, plan->sum, region, progress, error);
    if (!may_be_real)
        queue.survey.tiling = tiling_of(region, false);
    ok = ok && open_queue(&queue, error);
    plan->evidence.is_real = queue.survey.tiling.is_symmetric;
    while (ok && queue.count > 0)
        ok = run_next(&queue, error) && prune(&queue, error);
    plan->place = queue.survey.place;
    plan->result->statistics.parts = plan->evidence.count;
    survey_free(&queue.survey);
    free(queue.parts);
    return team_settle(plan->request->team, ok, error);
}

/* A callback may be real to rounding on the boundary, and not where it is small. */
bool nonlinear_cover(NonlinearPlan *plan, const Region *region, rfeast_error *error) {
    const Evidence *evidence = &plan->evidence;
    bool is_real = true;
    bool ok = true;
    if (!cover(plan, region, true, error))
        return false;
    for (int k = 0; k < evidence->count && evidence->is_real; k++)
        for (int j = 0; j < evidence->pieces[k].pairs.count && ok; j++)
            ok = sum_is_real_at(plan->sum, evidence->pieces[k].pairs.values[j], &is_real, error);
    return team_settle(plan->request->team, ok, error) &&
           (is_real || cover(plan, region, false, error));
}
