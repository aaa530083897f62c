#include "eos.h"

#include "simulation.h"

#define TABLE "urlua.EosHandle"

static int table_release(lua_State *L) {
  urlua_eos_table **table = luaL_checkudata(L, 1, TABLE);
  urlua_eos_table_free(*table);
  *table = NULL;
  return 0;
}

static const urlua_eos_table *check_table(lua_State *L) {
  urlua_eos_table **table = luaL_checkudata(L, 1, TABLE);
  luaL_argcheck(L, *table, 1, "closed");
  return *table;
}

/* at(rho): the pressure and the speed of sound. */
static int table_at(lua_State *L) {
  double sound_speed;
  lua_pushnumber(L, urlua_eos_table_pressure(check_table(L), luaL_checknumber(L, 2), &sound_speed));
  lua_pushnumber(L, sound_speed);
  return 2;
}

static int table_give(lua_State *L) {
  urlua_error error;
  if (!urlua_sim_set_eos(bind_check_simulation(L, 2)->sim, check_table(L), &error))
    bind_raise(L, "%s", error.message);
  return 0;
}

/* eos_table(rho, P): a handle; or nil, a message and the row at fault. */
static int core_eos_table(lua_State *L) {
  const size_t count = (size_t)luaL_len(L, 1);
  double *numbers = lua_newuserdatauv(L, 2 * count * sizeof(double), 0);
  for (size_t i = 0; i < 2 * count; i++) {
    lua_geti(L, i < count ? 1 : 2, (lua_Integer)(i < count ? i : i - count) + 1);
    numbers[i] = lua_tonumber(L, -1);
    lua_pop(L, 1);
  }
  urlua_eos_table **table = bind_new(L, sizeof(urlua_eos_table *), 0, TABLE);
  urlua_error error;
  size_t row = 0;
  *table = urlua_eos_table_new(numbers, numbers + count, count, &row, &error);
  if (*table)
    return 1;
  bind_failure(L, error.message);
  lua_pushinteger(L, (lua_Integer)row + 1);
  return 3;
}

void bind_open_eos(lua_State *L) {
  static const luaL_Reg methods[] = {{"at", table_at}, {"give", table_give}, {NULL, NULL}};
  lua_pushcfunction(L, core_eos_table);
  lua_setfield(L, -2, "eos_table");
  bind_type(L, TABLE, table_release, methods);
  lua_pop(L, 1);
}
