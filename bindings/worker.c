#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_DEFAULT */
#endif
#include "worker.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define WORKER "urlua.Worker"

typedef struct {
  pid_t pid, parent; /* pid is 0 once it has been waited for */
  int pipe;
} worker;

static int reap(worker *w) {
  int status = 0;
  (void)close(w->pipe);
  while (waitpid(w->pid, &status, 0) < 0 && errno == EINTR) {
  }
  w->pid = 0;
  return status;
}

/* A worker given up is asked to stop, so that its run can save. Its siblings inherit this handle,
 * and must leave it alone. */
static int worker_release(lua_State *L) {
  worker *w = luaL_checkudata(L, 1, WORKER);
  if (w->pid > 0 && w->parent == getpid()) {
    (void)kill(w->pid, SIGTERM);
    reap(w);
  }
  return 0;
}

static worker *check_running(lua_State *L, int index) {
  worker *w = luaL_checkudata(L, index, WORKER);
  luaL_argcheck(L, w->pid > 0, 1, "the worker has ended");
  return w;
}

/* The next bytes; or at the end nil, and how the process ended. */
static int worker_read(lua_State *L) {
  worker *w = check_running(L, 1);
  char buffer[1 << 14];
  const ssize_t got = read(w->pipe, buffer, sizeof buffer);
  if (got > 0 || (got < 0 && errno == EINTR)) {
    lua_pushlstring(L, buffer, got > 0 ? (size_t)got : 0);
    return 1;
  }
  const int status = reap(w);
  luaL_pushfail(L);
  if (WIFSIGNALED(status))
    lua_pushfstring(L, "was killed by signal %d", WTERMSIG(status));
  else
    lua_pushfstring(L, "exited with status %d", WEXITSTATUS(status));
  return 2;
}

/* A fork has none of its parent's threads, and OpenMP would wait for them for ever. So whatever
 * threaded BLAS stands behind LAPACK is told to use one. */
static void use_one_thread(void) {
  static const char *const names[] = {"omp_set_num_threads", "openblas_set_num_threads"};
  for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
    void *address = dlsym(RTLD_DEFAULT, names[i]);
    void (*set)(int);
    memcpy(&set, &address, sizeof set);
    if (address)
      set(1);
  }
}

static _Noreturn void serve(lua_State *L, int pipe, pid_t parent) {
  size_t size = 0;
  /* No orphan may go on writing to a folder that a new job has taken over. */
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
    _exit(1);
  use_one_thread();
  (void)setenv("URLUA_WORKER", "1", true); /* programs that it starts are no ranks either */
  lua_pushvalue(L, 1);
  const char *reply = lua_pcall(L, 0, 1, 0) == LUA_OK ? lua_tolstring(L, -1, &size) : NULL;
  (void)fflush(NULL);
  _exit(reply && bind_write_all(pipe, (urlua_bytes){(void *)reply, size}) ? 0 : 1);
}

/* spawn(f) */
static int core_spawn(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  worker *w = bind_new(L, sizeof *w, 0, WORKER);
  int ends[2];
  if (pipe(ends) != 0)
    return luaL_fileresult(L, false, "cannot start a worker");
  (void)fcntl(ends[0], F_SETFD, FD_CLOEXEC);
  (void)fcntl(ends[1], F_SETFD, FD_CLOEXEC);
  (void)fflush(NULL);
  const pid_t parent = getpid(), pid = fork();
  const int cause = errno;
  (void)close(ends[pid == 0 ? 0 : 1]);
  if (pid == 0)
    serve(L, ends[1], parent);
  if (pid < 0) {
    (void)close(ends[0]);
    errno = cause;
    return luaL_fileresult(L, false, "cannot start a worker");
  }
  *w = (worker){pid, parent, ends[0]};
  return 1;
}

/* poll(workers, seconds): the index of one that has something to read, or nothing. */
static int core_poll(lua_State *L) {
  const lua_Integer count = luaL_len(L, 1);
  const int milliseconds = (int)(1000 * luaL_checknumber(L, 2));
  struct pollfd *watched = lua_newuserdatauv(L, (size_t)count * sizeof *watched, 0);
  for (lua_Integer i = 0; i < count; i++) {
    lua_geti(L, 1, i + 1);
    watched[i] = (struct pollfd){.fd = check_running(L, -1)->pipe, .events = POLLIN};
    lua_pop(L, 1);
  }
  if (poll(watched, (nfds_t)count, milliseconds) > 0)
    for (lua_Integer i = 0; i < count; i++)
      if (watched[i].revents) {
        lua_pushinteger(L, i + 1);
        return 1;
      }
  return 0;
}

void bind_open_worker(lua_State *L) {
  static const luaL_Reg methods[] = {{"read", worker_read}, {"stop", worker_release}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"spawn", core_spawn}, {"poll", core_poll}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
  bind_type(L, WORKER, worker_release, methods);
  lua_pop(L, 1);
}
