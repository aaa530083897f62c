/* One time step. The kernels advance in sigma, with d sigma = dt / L: in it the equations do not
 * mention L, and the self-similar solution stands still on a zoom grid. */
#ifndef URLUA_SIM_STEP_H
#define URLUA_SIM_STEP_H

#include "state/sim.h"

/* A urlua_probe, on a still grid. */
bool urlua_sim_probe(urlua_sim *sim, double fraction, double *dt, urlua_error *error);

#endif
