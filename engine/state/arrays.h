/* The memory of a simulation. */
#ifndef URLUA_STATE_ARRAYS_H
#define URLUA_STATE_ARRAYS_H

#include "sim.h"

/* What a slicing asks for; see urlua_flow. */
typedef struct {
  bool X, shift, metric;
  int weighted, rows;
} urlua_needs;

bool urlua_arrays_allocate(urlua_sim *sim, urlua_needs needs, urlua_error *error);

#endif
