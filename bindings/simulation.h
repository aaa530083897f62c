/* The simulation type. Its quantities are read in C; its methods are written in Lua, and put in
 * core.members. */
#ifndef URLUA_SIMULATION_H
#define URLUA_SIMULATION_H

#include "support.h"

typedef struct {
  urlua_sim *sim; /* NULL once closed */
  urlua_lua_interrupt *interrupt;
  size_t bytes;           /* about what it holds */
  unsigned long revision; /* changes whenever the state does */
  unsigned long grid;     /* changes with every regridding */
  bool stepping;          /* inside a boundary callback, where the state is half updated */
} bind_simulation;

/* The simulation at `index`; raises an error if it is closed or in mid-step. */
bind_simulation *bind_check_simulation(lua_State *L, int index);
void bind_check_usable(lua_State *L, const bind_simulation *handle);

void bind_open_simulation(lua_State *L);

#endif
