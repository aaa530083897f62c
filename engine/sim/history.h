/* The records kept of the readings. */
#ifndef URLUA_SIM_HISTORY_H
#define URLUA_SIM_HISTORY_H

#include "state/sim.h"

void urlua_record_step(urlua_sim *sim);
/* Starts the history and the peaks anew from the present state. */
void urlua_record_restart(urlua_sim *sim);

#endif
