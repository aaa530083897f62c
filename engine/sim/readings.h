/* What is derived from a state, and the readings taken of it. */
#ifndef URLUA_SIM_READINGS_H
#define URLUA_SIM_READINGS_H

#include "state/sim.h"

/* Sets the members of `flow` that belong to the moment at which the grid's scale is L. */
void urlua_set_moment(const urlua_sim *sim, double L, urlua_flow *flow);
/* From the survey that the kernels have just made of the present state. */
void urlua_take_readings(urlua_sim *sim, const urlua_tally *tally);
/* Derives and reads the present state; false if the slicing has no metric for it. */
bool urlua_sim_survey(urlua_sim *sim, urlua_error *error);

#endif
