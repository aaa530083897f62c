#include "interrupt.h"

#define INTERRUPT "urlua.interrupt"

urlua_lua_interrupt *urlua_lua_interrupt_of(lua_State *L) {
  if (lua_getfield(L, LUA_REGISTRYINDEX, INTERRUPT) == LUA_TNIL) {
    lua_pop(L, 1);
    *(urlua_lua_interrupt *)lua_newuserdatauv(L, sizeof(urlua_lua_interrupt), 0) =
        (urlua_lua_interrupt){0, 0, 0};
    lua_pushvalue(L, -1);
    lua_setfield(L, LUA_REGISTRYINDEX, INTERRUPT);
  }
  urlua_lua_interrupt *interrupt = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return interrupt;
}

/* pending_signal([clear]) */
static int core_pending_signal(lua_State *L) {
  urlua_lua_interrupt *interrupt = urlua_lua_interrupt_of(L);
  const int signal = interrupt->pending;
  if (lua_toboolean(L, 1))
    interrupt->pending = interrupt->refused = 0;
  if (signal)
    lua_pushinteger(L, signal);
  return signal != 0;
}

static int core_refuse(lua_State *L) {
  urlua_lua_interrupt_of(L)->refused = 1;
  return 0;
}

static int core_count_runs(lua_State *L) {
  urlua_lua_interrupt_of(L)->runs += (int)luaL_checkinteger(L, 1);
  return 0;
}

void bind_open_interrupt(lua_State *L) {
  static const luaL_Reg functions[] = {{"pending_signal", core_pending_signal},
                                       {"refuse", core_refuse},
                                       {"count_runs", core_count_runs},
                                       {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
