/* The engine's exact solutions and its elementary functions. */
#ifndef URLUA_SOLUTIONS_H
#define URLUA_SOLUTIONS_H

#include "support.h"

void bind_open_solutions(lua_State *L);

#endif
