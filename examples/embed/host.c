/* A C program that hosts a Lua experiment. Usage: host script.lua */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <urlua_lua.h>

int main(int count, char **words) {
  lua_State *L = count == 2 ? luaL_newstate() : NULL;
  if (!L) {
    (void)fputs("usage: host script.lua\n", stderr);
    return EXIT_FAILURE;
  }
  luaL_openlibs(L);
  luaL_requiref(L, "urlua", luaopen_urlua, false);
  lua_newtable(L);
  lua_setglobal(L, "arg");
  const bool failed = luaL_dofile(L, words[1]);
  if (failed)
    (void)fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
