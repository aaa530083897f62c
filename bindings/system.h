/* The few things about files and the machine that standard Lua lacks. */
#ifndef URLUA_SYSTEM_H
#define URLUA_SYSTEM_H

#include "support.h"

void bind_open_system(lua_State *L);

#endif
