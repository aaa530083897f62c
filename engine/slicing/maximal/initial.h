/* From data in the areal radius, or from a curvature profile, to a solution of the constraints. */
#ifndef URLUA_SLICING_MAXIMAL_INITIAL_H
#define URLUA_SLICING_MAXIMAL_INITIAL_H

#include "state/sim.h"

bool urlua_maximal_place(urlua_sim *sim, bool *moved, urlua_error *error);
bool urlua_maximal_solve(urlua_sim *sim, urlua_error *error);

#endif
