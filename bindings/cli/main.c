/* The urlua executable. It owns the signals and the terminal; the command line itself is read by
 * scripts/urlua/cli.lua. */
#include "urlua_lua.h"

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

enum { SIGNAL_STATUS = 128, IMPATIENT = 3 };

/* A signal handler has no other way to reach them. */
static lua_State *state;
static urlua_lua_interrupt *interrupt;
static volatile sig_atomic_t keypresses;

static void stop_script(lua_State *L, lua_Debug *frame) {
  (void)frame;
  lua_sethook(L, NULL, 0, 0);
  luaL_error(L, "interrupted");
}

/* A run stops itself after its step. Other Lua code is stopped by a hook, which lua_sethook may set
 * from a handler. The third Ctrl-C ends a program that heeds neither. */
static void on_signal(int number) {
  keypresses = (interrupt->pending ? keypresses : 0) + (number == SIGINT);
  if (keypresses >= IMPATIENT)
    _exit(SIGNAL_STATUS + number);
  const bool first = !interrupt->pending;
  if (first)
    interrupt->pending = number;
  if (interrupt->runs == 0 && (first || number == SIGINT))
    lua_sethook(state, stop_script, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1); /* NOLINT */
}

static void handle_signals(void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler};
  (void)sigfillset(&action.sa_mask);
  (void)sigaction(SIGINT, &action, NULL);
  (void)sigaction(SIGTERM, &action, NULL);
  (void)sigaction(SIGUSR1, &action, NULL);
}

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

static int run(lua_State *L) {
  const int count = (int)lua_tointeger(L, 1);
  char **words = lua_touserdata(L, 2);
  for (int i = 1; i < count && words[i][0] == '-'; i++)
    if (strcmp(words[i], "-E") == 0) {
      lua_pushboolean(L, true);
      lua_setfield(L, LUA_REGISTRYINDEX, "LUA_NOENV");
    }
  luaL_openlibs(L);
  luaL_requiref(L, "urlua", luaopen_urlua, false);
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
  interrupt = urlua_lua_interrupt_of(L);
  handle_signals(on_signal);
  lua_call(L, 3, 1);
  return 1;
}

int main(int count, char **words) {
  state = luaL_newstate();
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
  handle_signals(SIG_IGN);
  lua_sethook(state, NULL, 0, 0);
  int status = finished ? (int)lua_tointeger(state, -1) : EXIT_FAILURE;
  if (interrupt && interrupt->pending) {
    (void)fprintf(stderr, "urlua: interrupted by signal %d\n", (int)interrupt->pending);
    status = SIGNAL_STATUS + interrupt->pending;
  } else if (!finished) {
    (void)fprintf(stderr, "urlua: %s\n", lua_tostring(state, -1));
  }
  lua_close(state);
  return status;
}
