/* Factoring and solving with zB - A. Each back end is one file behind this interface. */
#ifndef RFEAST_SHIFTED_H
#define RFEAST_SHIFTED_H

#include "factor/cost.h"
#include "frontal/factors.h"
#include "frontal/kept_tree.h"
#include "pencil/pencil.h"
#include "support/team.h"

/* The most factorizations held at one time. */
enum { MOST_SLOTS = 256 };

typedef struct Ordering Ordering;
typedef struct Shifted Shifted;

typedef struct {
    const char *name;
    bool is_concurrent; /* whether several threads may solve at once */
    /* Orders the pattern, and sets the ordering's `state`. Both are NULL if there is no pattern. */
    bool (*order)(Ordering *ordering, rfeast_error *error);
    void (*free_order)(void *state);
    /* Sets `state` and `cost`. */
    bool (*start)(Shifted *shifted, rfeast_error *error);
    /* Slot k takes shifts[k], and later slots are emptied. Sets `entries` and `is_singular`.
     * If the factors prove too large for `factor_budget`, it may lower `filled`, but not to 0. */
    bool (*factor)(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error);
    /* x = (zB - A)^-1 b; x is complex. Only a group's leader gets it. */
    bool (*solve)(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error);
    /* Up to a multiple of 2 pi i; not finite for a singular slot. */
    double complex (*log_determinant)(const Shifted *shifted, int slot);
    void (*free)(Shifted *shifted);
} Backend;

/* Predicted, for one factorization on this process. */
typedef struct {
    double entries, multiplications; /* of L and U, as if both were made */
    int factors_at_once;
    PanelTimes times;       /* on all the back end's threads */
    double bytes;           /* held afterwards */
    double shared_bytes;    /* held once, however many there are */
    double transient_bytes; /* needed while one thread factors */
} ShiftedCost;

typedef struct {
    const Pencil *pencil;
    Team *team;
    int threads;
    double memory_limit;
    bool is_equilibrated;
    bool is_frontal;    /* take the multifrontal back end, for one shift at a time */
    Progress *progress; /* may be NULL */
    KeptTree *kept;     /* may be NULL */
} FactorSettings;

typedef struct {
    bool wants_determinants;
    bool is_off_axis; /* the one shift of the multifrontal back end will not be real */
} ShiftedUse;

/* A back end and its fill-reducing order, which serves every shift. Once made, it is only read. */
struct Ordering {
    FactorSettings settings;
    Combination joint; /* for the back ends that ask for it */
    const Backend *backend;
    void *state;
    Tree former; /* of the ordering that this one replaces, until its back end takes it */
};

/* A set of factorizations. */
struct Shifted {
    const Ordering *ordering;
    const Pencil *pencil; /* this and the next two are the ordering's */
    Team *team;
    int threads;
    bool shares_pivots; /* whether shifts may use one pivot order while it stays stable */
    bool is_strict;     /* for the multifrontal back end, as in FrontalMatrix */
    ShiftedUse use;
    const Combination *matrix;
    const Backend *backend;
    void *state;
    ShiftedCost cost;
    double factor_budget; /* bytes for all slots together */
    int filled;           /* slots that hold their shifts; the caller sets it to the count */
    int64_t entries;      /* in the factors held */
    double growth;        /* the most, of any factors made with shared pivots */
    bool is_singular;     /* some slot met a zero pivot and holds nothing */
};

extern const Backend klu_backend;
extern const Backend mumps_backend;
extern const Backend callback_backend;
extern const Backend frontal_backend;

/* What only the multifrontal back end offers, once it has factored: the factors, and
 * x = (zB - A)^-1 b unless they are singular. */
const Factors *frontal_factors(const Shifted *shifted);
void frontal_solve(const Shifted *shifted, Narrow b, Narrow x);

/* The ordering's tree if it has that back end, and otherwise NULL. */
Tree *frontal_tree(const Ordering *ordering);

/* Picks a back end, unless `choice` names one. `ordering` is zero, or an ordering of the same
 * pattern, which is replaced. After a failure it is zero. */
bool ordering_create(Ordering *ordering, const FactorSettings *settings, rfeast_backend choice,
                     rfeast_error *error);
void ordering_free(Ordering *ordering);

/* For a back end's `order`: the former tree, the kept one, or a new one. */
bool ordering_take_tree(Ordering *ordering, Tree *tree, rfeast_error *error);

bool shifted_start(Shifted *shifted, const Ordering *ordering, ShiftedUse use, rfeast_error *error);
void shifted_free(Shifted *shifted);

#endif
