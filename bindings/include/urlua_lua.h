/* For programs that host Lua experiments. */
#ifndef URLUA_LUA_H
#define URLUA_LUA_H

#include "urlua.h"

#include <signal.h>

#ifdef __cplusplus
extern "C" {
#endif

struct lua_State;

/* Opens the module "urlua"; pass it to luaL_requiref, or put it in package.preload. */
URLUA_API int luaopen_urlua(struct lua_State *L);

/* The library installs no signal handler. A host's own handler asks for a stop by setting `pending`
 * to the signal's number. While `runs` is not 0, a run will see that, finish its step and save.
 * `refused` is set when the library has raised the error "interrupted". */
typedef struct {
  volatile sig_atomic_t pending, runs, refused;
} urlua_lua_interrupt;

/* Valid until the Lua state is closed. */
URLUA_API urlua_lua_interrupt *urlua_lua_interrupt_of(struct lua_State *L);

#ifdef __cplusplus
}
#endif

#endif
