/* Worker processes: a fork that runs one Lua function and sends its string back through a pipe. */
#ifndef URLUA_WORKER_H
#define URLUA_WORKER_H

#include "support.h"

void bind_open_worker(lua_State *L);

#endif
