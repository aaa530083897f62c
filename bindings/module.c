/* The entry point: makes the core and the library's files loadable, then loads the library. */
#include "bind.h"

#define INTERRUPT "urlua.interrupt"

urlua_lua_interrupt *urlua_lua_interrupt_of(lua_State *L) {
  if (lua_getfield(L, LUA_REGISTRYINDEX, INTERRUPT) == LUA_TNIL) {
    lua_pop(L, 1);
    *(urlua_lua_interrupt *)lua_newuserdatauv(L, sizeof(urlua_lua_interrupt), 0) =
        (urlua_lua_interrupt){0, 0};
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
    interrupt->pending = 0;
  if (signal)
    lua_pushinteger(L, signal);
  return signal != 0;
}

static int core_count_runs(lua_State *L) {
  urlua_lua_interrupt_of(L)->runs += (int)luaL_checkinteger(L, 1);
  return 0;
}

static int open_core(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"pending_signal", core_pending_signal}, {"count_runs", core_count_runs}, {NULL, NULL}};
  luaL_newlib(L, functions);
  lua_pushstring(L, urlua_version());
  lua_setfield(L, -2, "version");
  bind_open_support(L);
  bind_open_simulation(L);
  bind_open_field(L);
  bind_open_solutions(L);
  bind_open_system(L);
  bind_open_worker(L);
  bind_open_hdf5(L);
  return 1;
}

static int load_script(lua_State *L) {
  const bind_script *script = lua_touserdata(L, lua_upvalueindex(1));
  if (luaL_loadbufferx(L, (const char *)script->text, script->size, script->chunk, "t") != LUA_OK)
    return lua_error(L);
  lua_call(L, 0, 1);
  return 1;
}

int luaopen_urlua(lua_State *L) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
  lua_pushcfunction(L, open_core);
  lua_setfield(L, -2, "urlua.core");
  for (const bind_script *script = bind_scripts; script->module; script++) {
    lua_pushlightuserdata(L, (void *)script);
    lua_pushcclosure(L, load_script, 1);
    lua_setfield(L, -2, script->module);
  }
  lua_getfield(L, -1, "urlua.init");
  lua_call(L, 0, 1);
  return 1;
}
