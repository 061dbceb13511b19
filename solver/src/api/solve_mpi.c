/* The team of MPI ranks, and the public solve on it. */
#include "rfeast_mpi.h"

#include "api/solve.h"

#include <omp.h>
#include <unistd.h>

/* MPI counts in int, and takes buffers as large as each message. */
enum { MOST_PER_MESSAGE = 1 << 22 };

typedef struct {
    MPI_Comm all, group;
    int rank, size;
} Ranks;

static bool agree(Team *team, bool ok, int64_t step, rfeast_error *error) {
    const Ranks *ranks = team->context;
    int64_t least[3] = {ok ? ranks->size : ranks->rank, step, -step};
    MPI_Allreduce(MPI_IN_PLACE, least, 3, MPI_INT64_T, MPI_MIN, ranks->all);
    if (least[0] < ranks->size) {
        MPI_Bcast(error, sizeof *error, MPI_BYTE, (int)least[0], ranks->all);
        return false;
    }
    return least[1] == -least[2] || FAIL(error, RFEAST_ERROR_ARGUMENT,
                                         "the ranks fell out of step: all need the same input, "
                                         "processor type and thread count");
}

/* MPI does not promise that an all-reduce rounds alike on every rank. A broadcast does. */
static void reduce(const Ranks *ranks, MPI_Op operation, double *values, int64_t count) {
    for (int64_t first = 0; first < count; first += MOST_PER_MESSAGE) {
        const int size = (int)(count - first < MOST_PER_MESSAGE ? count - first : MOST_PER_MESSAGE);
        double *part = values + first;
        MPI_Reduce(ranks->rank == 0 ? MPI_IN_PLACE : part, part, size, MPI_DOUBLE, operation, 0,
                   ranks->all);
        MPI_Bcast(part, size, MPI_DOUBLE, 0, ranks->all);
    }
}

static void sum(Team *team, double *values, int64_t count) {
    reduce(team->context, MPI_SUM, values, count);
}

static void minimum(Team *team, double *values, int64_t count) {
    reduce(team->context, MPI_MIN, values, count);
}

static void broadcast(Team *team, int group, void *data, size_t bytes) {
    const Ranks *ranks = team->context;
    const size_t most = sizeof(double) * MOST_PER_MESSAGE;
    for (size_t first = 0; first < bytes; first += most)
        MPI_Bcast((char *)data + first, (int)(bytes - first < most ? bytes - first : most),
                  MPI_BYTE, group * team->group_size, ranks->all);
}

static Team form_team(Ranks *ranks, Ranks *group, int group_size) {
    Team team = {.group = ranks->rank / group_size,
                 .groups = (ranks->size + group_size - 1) / group_size,
                 .group_size = group_size,
                 .is_leader = ranks->rank % group_size == 0,
                 .context = ranks,
                 .agree = agree,
                 .sum = sum,
                 .minimum = minimum,
                 .broadcast = broadcast,
                 .group_context = group};
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split(ranks->all, team.group, ranks->rank, &ranks->group);
    MPI_Comm_split_type(ranks->all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &team.members_on_machine);
    MPI_Comm_free(&machine);
    team.group_communicator = MPI_Comm_c2f(ranks->group);
    group->all = group->group = ranks->group;
    MPI_Comm_rank(group->all, &group->rank);
    MPI_Comm_size(group->all, &group->size);
    return team;
}

/* The thread count changes rounding, so all ranks take the least that any has. */
static int64_t shared_threads(const Ranks *ranks, const Team *team) {
    const int cores = (int)sysconf(_SC_NPROCESSORS_ONLN) / team->members_on_machine;
    int threads = max_int(1, min_int(cores, omp_get_max_threads()));
    MPI_Allreduce(MPI_IN_PLACE, &threads, 1, MPI_INT, MPI_MIN, ranks->all);
    return threads;
}

/* Of the request's pencil, or else of `terms`. */
static rfeast_code solve_on(MPI_Comm communicator, int group_size, Request request,
                            const Terms *terms, const rfeast_options *options,
                            rfeast_result **result, rfeast_error *error) {
    rfeast_error outcome;
    rfeast_options own = rfeast_options_default();
    Ranks ranks = {0};
    int is_running = 0;
    if (result)
        *result = NULL;
    MPI_Initialized(&is_running);
    if (!is_running || communicator == MPI_COMM_NULL)
        return error_return(FAIL(&outcome, RFEAST_ERROR_ARGUMENT,
                                 "MPI is not running, or the communicator is null"),
                            &outcome, error);
    /* A failure of MPI itself cannot be agreed on, so it must end the job. */
    MPI_Comm_dup(communicator, &ranks.all);
    MPI_Comm_set_errhandler(ranks.all, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(ranks.all, &ranks.rank);
    MPI_Comm_size(ranks.all, &ranks.size);
    const bool is_valid =
        ((group_size >= 1 && group_size <= ranks.size) ||
         FAIL(&outcome, RFEAST_ERROR_ARGUMENT,
              "the group size must be from 1 to the %d ranks, not %d", ranks.size, group_size)) &&
        (!options || copy_versioned(&own, sizeof own, options, "rfeast_options", &outcome));
    Team team = {.context = &ranks};
    rfeast_code code = error_return(agree(&team, is_valid, group_size, &outcome), &outcome, error);
    if (code == RFEAST_OK) {
        Ranks group = {0};
        team = form_team(&ranks, &group, group_size);
        const int64_t threads = shared_threads(&ranks, &team);
        own.threads = own.threads ? own.threads : threads;
        request.team = &team;
        code = terms ? solve_terms(request, terms, &own, result, error)
                     : solve_request(request, &own, result, error);
        MPI_Comm_free(&ranks.group);
    }
    MPI_Comm_free(&ranks.all);
    return code;
}

rfeast_code rfeast_solve_mpi(MPI_Comm communicator, int group_size, const rfeast_matrix *a,
                             const rfeast_matrix *b, const rfeast_region *region,
                             const rfeast_options *options, rfeast_result **result,
                             rfeast_error *error) {
    return solve_on(communicator, group_size, (Request){.a = a, .b = b, .goal = region}, NULL,
                    options, result, error);
}

rfeast_code rfeast_solve_nonlinear_mpi(MPI_Comm communicator, int64_t count,
                                       const rfeast_matrix *const *matrices,
                                       const rfeast_functions *functions,
                                       const rfeast_region *region, const rfeast_options *options,
                                       rfeast_result **result, rfeast_error *error) {
    return solve_on(communicator, 1, (Request){.goal = region},
                    &(Terms){count, matrices, functions}, options, result, error);
}
