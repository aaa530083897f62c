/* A run stops itself after its step. Other Lua code is stopped by an error from a hook. A script
 * may catch that error to clean up; if it is still going after a grace, every instruction of its
 * own raises the error again. The third Ctrl-C ends a program that heeds none of this. */
#include "signals.h"

#include "scripts.h"

#include <lauxlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define GRACE_SECONDS 1.0
enum { IMPATIENT = 3, AT_LEISURE = 1000 };

/* A signal handler has no other way to reach them. */
static lua_State *volatile running;
static urlua_lua_interrupt *interrupt;
static volatile sig_atomic_t keypresses, error_due;
static double deadline;

static double now(void) {
  struct timespec time;
  (void)clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool in_script(lua_State *L, lua_Debug *frame) {
  lua_getinfo(L, "S", frame);
  return frame->what[0] != 'C' && strncmp(frame->source, LIBRARY_CHUNK, strlen(LIBRARY_CHUNK)) != 0;
}

static void stop_script(lua_State *L, lua_Debug *frame) {
  if (!interrupt->pending) {
    deadline = 0;
    lua_sethook(L, NULL, 0, 0);
    return;
  }
  const bool due = error_due;
  error_due = false;
  if (deadline == 0 && (due || interrupt->refused))
    deadline = now() + GRACE_SECONDS;
  const bool overdue = deadline > 0 && interrupt->runs <= 0 && now() > deadline;
  lua_sethook(L, stop_script, LUA_MASKCOUNT, overdue ? 1 : AT_LEISURE);
  if (due || (overdue && in_script(L, frame)))
    luaL_error(L, "interrupted");
}

/* lua_sethook may be called from a handler. */
static void set_hook(void) {
  lua_sethook(running, stop_script, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1); /* NOLINT */
}

static void on_signal(int number) {
  keypresses = (interrupt->pending ? keypresses : 0) + (number == SIGINT);
  if (keypresses >= IMPATIENT)
    _exit(SIGNAL_STATUS + number);
  const bool first = !interrupt->pending;
  if (first)
    interrupt->pending = number;
  if (interrupt->runs <= 0 && (first || number == SIGINT))
    error_due = true;
  set_hook();
}

static void handle_signals(void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler};
  (void)sigfillset(&action.sa_mask);
  (void)sigaction(SIGINT, &action, NULL);
  (void)sigaction(SIGTERM, &action, NULL);
  (void)sigaction(SIGUSR1, &action, NULL);
}

static void switch_to(lua_State *thread) {
  running = thread;
  if (interrupt->pending)
    set_hook();
}

/* Calls the first upvalue, which enters a coroutine: the second upvalue, or else the first
 * argument. A hook belongs to one coroutine, so the handler has to know which is running. And the
 * runs that a coroutine holds while it is suspended do not count; their number is kept in its extra
 * space. */
static int enter_coroutine(lua_State *L) {
  lua_State *thread = lua_tothread(L, lua_upvalueindex(2));
  if (!thread) {
    luaL_argexpected(L, lua_isthread(L, 1), 1, "coroutine");
    thread = lua_tothread(L, 1);
  }
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  int *suspended = lua_getextraspace(thread);
  const int outside = interrupt->runs;
  interrupt->runs += *suspended;
  switch_to(thread);
  const int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
  switch_to(L);
  *suspended = interrupt->runs - outside;
  interrupt->runs = outside;
  return status == LUA_OK ? lua_gettop(L) : lua_error(L);
}

static int wrap_coroutine(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushvalue(L, 1);
  lua_call(L, 1, 1);
  lua_getupvalue(L, -1, 1);
  lua_pushcclosure(L, enter_coroutine, 2);
  return 1;
}

static void replace(lua_State *L, const char *name, lua_CFunction wrapper) {
  lua_getfield(L, -1, name);
  lua_pushcclosure(L, wrapper, 1);
  lua_setfield(L, -2, name);
}

void cli_watch_signals(lua_State *L) {
  *(int *)lua_getextraspace(L) = 0; /* new coroutines copy it */
  lua_getglobal(L, "coroutine");
  replace(L, "resume", enter_coroutine);
  replace(L, "close", enter_coroutine);
  replace(L, "wrap", wrap_coroutine);
  lua_pop(L, 1);
  running = L;
  interrupt = urlua_lua_interrupt_of(L);
  handle_signals(on_signal);
}

int cli_ignore_signals(lua_State *L) {
  handle_signals(SIG_IGN);
  lua_sethook(L, NULL, 0, 0);
  running = L;
  return interrupt ? interrupt->pending : 0;
}
