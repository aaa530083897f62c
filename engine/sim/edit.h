/* The cycle of editing cells and settling. A simulation is empty until it has initial data. Editing
 * takes the weight off its cells, and leaves all that is derived stale until it settles. */
#ifndef URLUA_SIM_EDIT_H
#define URLUA_SIM_EDIT_H

#include "state/sim.h"

/* Replaces the conserved variables of a cell, given with no weight. */
void urlua_sim_edit(urlua_sim *sim, ptrdiff_t cell, const double *q);
/* Derives what follows from edited cells. Every use of the metric or the readings starts here. */
bool urlua_sim_settle(urlua_sim *sim, urlua_error *error);

#endif
