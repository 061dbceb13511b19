/* What the Ritz values of a Krylov search say of the spectrum, for the plan. */
#ifndef RFEAST_KRYLOV_FORECAST_H
#define RFEAST_KRYLOV_FORECAST_H

#include "engine/krylov_search.h"

/* `lacks_copies` says that the search is about to draw a fresh block. */
bool krylov_forecast(const KrylovSearch *search, bool lacks_copies, Forecast *forecast,
                     rfeast_error *error);

#endif
