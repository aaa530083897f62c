/* The memory of a simulation. */
#ifndef URLUA_STATE_ARRAYS_H
#define URLUA_STATE_ARRAYS_H

#include "sim.h"

/* What a slicing asks for; see urlua_flow. */
typedef struct {
  bool X, shift, metric;
  bool open; /* matter may enter through an outflow boundary */
  int weighted, rows;
} urlua_needs;

bool urlua_arrays_allocate(urlua_sim *sim, urlua_needs needs, urlua_error *error);
/* Drops the first `count` cells from every array. */
void urlua_arrays_excise(urlua_sim *sim, urlua_needs needs, ptrdiff_t count);

#endif
