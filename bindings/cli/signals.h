/* How the executable answers SIGINT, SIGTERM and SIGUSR1. */
#ifndef URLUA_CLI_SIGNALS_H
#define URLUA_CLI_SIGNALS_H

#include "urlua_lua.h"

#include <lua.h>

enum { SIGNAL_STATUS = 128 };

/* The standard libraries and urlua must be open. */
void cli_watch_signals(lua_State *L);

/* Returns the signal that asked for a stop, or 0. */
int cli_ignore_signals(lua_State *L);

#endif
