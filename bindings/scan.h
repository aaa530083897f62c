/* Reads plain rows of numbers from text, several times faster than patterns can. */
#ifndef URLUA_BINDINGS_SCAN_H
#define URLUA_BINDINGS_SCAN_H

#include "support.h"

void bind_open_scan(lua_State *L);

#endif
