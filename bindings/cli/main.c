/* The urlua executable. It owns the signals and the terminal; the command line itself is read by
 * scripts/urlua/cli.lua. */
#include "compiled.h"
#include "module.h"
#include "signals.h"

#include <editline/readline.h>
#include <lauxlib.h>
#include <limits.h>
#include <locale.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* read_line(prompt): a line with editing and history, or nothing at the end of the input. */
static int read_line(lua_State *L) {
  char *line = readline(luaL_checkstring(L, 1));
  if (!line)
    return 0;
  if (*line)
    add_history(line);
  lua_pushstring(L, line);
  free(line);
  return 1;
}

/* The examples lie at a fixed place from the executable, so an installed tree can be moved. */
static void push_example_folders(lua_State *L) {
  char path[PATH_MAX] = "";
  const char *slash =
      readlink("/proc/self/exe", path, sizeof path - 1) > 0 ? strrchr(path, '/') : NULL;
  path[slash ? slash - path : 0] = '\0';
  lua_newtable(L);
  lua_pushfstring(L, "%s/%s", path, URLUA_INSTALLED_EXAMPLES);
  lua_rawseti(L, -2, 1);
  lua_pushfstring(L, "%s/bundled-examples", path);
  lua_rawseti(L, -2, 2);
}

/* -E must be known before the libraries open, wherever it stands among the options. */
static bool ignores_environment(int count, char **words) {
  for (int i = 1; i < count && words[i][0] == '-' && words[i][1] && strcmp(words[i], "--") != 0;
       i++) {
    if (strcmp(words[i], "-E") == 0)
      return true;
    i += strcmp(words[i], "-e") == 0 || strcmp(words[i], "-l") == 0 ||
         strcmp(words[i], "--describe") == 0;
  }
  return false;
}

static int open_library(lua_State *L) {
#ifdef URLUA_COMPILED
  if (strcmp(lua_ident, cli_compiled_by) == 0)
    return bind_open_library(L, cli_compiled);
#endif
  return luaopen_urlua(L);
}

static int run(lua_State *L) {
  const int count = (int)lua_tointeger(L, 1);
  char **words = lua_touserdata(L, 2);
  lua_pushboolean(L, ignores_environment(count, words));
  lua_setfield(L, LUA_REGISTRYINDEX, "LUA_NOENV");
  lua_gc(L, LUA_GCSTOP); /* nothing that the libraries make is garbage */
  luaL_openlibs(L);
  luaL_requiref(L, "urlua", open_library, false);
  lua_getglobal(L, "require");
  lua_pushliteral(L, "urlua.cli");
  lua_call(L, 1, 1);
  lua_createtable(L, count, 1);
  for (int i = 0; i < count; i++) {
    lua_pushstring(L, words[i]);
    lua_rawseti(L, -2, i);
  }
  push_example_folders(L);
  lua_pushcfunction(L, read_line);
  cli_watch_signals(L);
  lua_gc(L, LUA_GCRESTART);
  lua_call(L, 3, 1);
  return 1;
}

int main(int count, char **words) {
  lua_State *state = luaL_newstate();
  if (!state) {
    (void)fputs("urlua: out of memory\n", stderr);
    return EXIT_FAILURE;
  }
  if (isatty(STDIN_FILENO)) /* for editing non-ASCII text; numbers keep the C locale */
    (void)setlocale(LC_CTYPE, "");
  (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error like a full disk */
  lua_pushcfunction(state, run);
  lua_pushinteger(state, count);
  lua_pushlightuserdata(state, words);
  const bool finished = lua_pcall(state, 2, 1, 0) == LUA_OK;
  const int pending = cli_ignore_signals(state);
  int status = finished ? (int)lua_tointeger(state, -1) : EXIT_FAILURE;
  if (pending) {
    (void)fprintf(stderr, "urlua: interrupted by signal %d\n", pending);
    status = SIGNAL_STATUS + pending;
  } else if (!finished) {
    (void)fprintf(stderr, "urlua: %s\n", lua_tostring(state, -1));
  }
  lua_close(state);
  return status;
}
