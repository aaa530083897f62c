/* The ghost cells beyond each end of the grid. */
#ifndef URLUA_SIM_BOUNDARY_H
#define URLUA_SIM_BOUNDARY_H

#include "state/sim.h"

/* `ask` is false where no callback may run: a given boundary then acts as outflow. */
bool urlua_fill_ghosts(urlua_sim *sim, const urlua_state *state, double t, double L, bool ask,
                       urlua_error *error);

#endif
