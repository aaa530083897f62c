#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#endif
#include "system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#define LOCK "urlua.Lock"
#define FOLDER "urlua.Folder"

typedef struct {
  int file;
  bool open;
} lock;

static int lock_release(lua_State *L) {
  lock *held = luaL_checkudata(L, 1, LOCK);
  if (held->open)
    (void)close(held->file);
  held->open = false;
  return 0;
}

/* lock(path): a lock, false if another process has it, or nil, why, and whether that is because the
 * file system has no locks. A record lock works across NFS, ends with its process however that
 * dies, and does not pass to workers. */
static int core_lock(lua_State *L) {
  const char *path = bind_check_path(L, 1);
  lock *held = bind_new(L, sizeof *held, 0, LOCK);
  struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  held->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  held->open = held->file >= 0;
  if (held->open && fcntl(held->file, F_SETLK, &whole) == 0)
    return 1;
  const int cause = errno;
  const bool taken = held->open && (cause == EACCES || cause == EAGAIN);
  const bool unsupported =
      held->open && (cause == ENOLCK || cause == ENOSYS || cause == EOPNOTSUPP || cause == EINVAL);
  if (held->open)
    (void)close(held->file);
  held->open = false;
  errno = cause;
  if (!taken) {
    luaL_fileresult(L, false, path);
    lua_pop(L, 1);
    lua_pushboolean(L, unsupported);
    return 3;
  }
  lua_pushboolean(L, false);
  return 1;
}

static int core_replace(lua_State *L) {
  urlua_error error;
  if (!urlua_file_replace(bind_check_path(L, 1), bind_check_bytes(L, 2), &error))
    return bind_failure(L, error.message);
  lua_pushboolean(L, true);
  return 1;
}

static int core_mkdir(lua_State *L) {
  const char *path = bind_check_path(L, 1);
  struct stat info;
  const bool made = mkdir(path, 0777) == 0;
  const int cause = errno;
  const bool there = made || (stat(path, &info) == 0 && S_ISDIR(info.st_mode));
  errno = cause;
  return luaL_fileresult(L, there, path);
}

/* stat(path): the size and a string that identifies the file, or nothing if there is none. */
static int core_stat(lua_State *L) {
  struct stat info;
  if (stat(bind_check_path(L, 1), &info) != 0)
    return luaL_fileresult(L, false, lua_tostring(L, 1));
  lua_pushinteger(L, info.st_size);
  lua_pushfstring(L, "%I:%I", (lua_Integer)info.st_dev, (lua_Integer)info.st_ino);
  return 2;
}

static int core_truncate(lua_State *L) {
  const char *path = bind_check_path(L, 1);
  return luaL_fileresult(L, truncate(path, luaL_checkinteger(L, 2)) == 0, path);
}

/* append(path, bytes, sync): one write, so that the lines of several processes do not mix. */
static int core_append(lua_State *L) {
  const char *path = bind_check_path(L, 1);
  const urlua_bytes bytes = bind_check_bytes(L, 2);
  const int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  const bool done = file >= 0 && bind_write_all(file, bytes) &&
                    (!lua_toboolean(L, 3) || fsync(file) == 0 || errno == EINVAL);
  const int cause = errno;
  /* A network file system reports a full disk or a quota only now. */
  const bool closed = file >= 0 && (close(file) == 0 || errno == EINTR);
  if (!done)
    errno = cause;
  return luaL_fileresult(L, done && closed, path);
}

static int folder_release(lua_State *L) {
  DIR **folder = luaL_checkudata(L, 1, FOLDER);
  if (*folder)
    (void)closedir(*folder);
  *folder = NULL;
  return 0;
}

/* list(path): the names in a folder; none if it cannot be read. */
static int core_list(lua_State *L) {
  const char *path = bind_check_path(L, 1);
  DIR **folder = bind_new(L, sizeof(DIR *), 0, FOLDER);
  lua_toclose(L, -1);
  *folder = opendir(path);
  lua_newtable(L);
  lua_Integer count = 0;
  for (const struct dirent *entry; *folder && (entry = readdir(*folder));) {
    lua_pushstring(L, entry->d_name);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

static int core_crc32(lua_State *L) {
  const urlua_bytes bytes = bind_check_bytes(L, 1);
  lua_pushinteger(L, (lua_Integer)crc32_z(0, bytes.data, bytes.size));
  return 1;
}

static int core_clock(lua_State *L) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  lua_pushnumber(L, (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
  return 1;
}

/* The cores that this process may use, which a batch scheduler may have limited. */
static int core_cores(lua_State *L) {
  cpu_set_t allowed;
  const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  lua_pushinteger(L, known ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN));
  return 1;
}

static int core_is_terminal(lua_State *L) {
  lua_pushboolean(L, isatty((int)luaL_checkinteger(L, 1)));
  return 1;
}

void bind_open_system(lua_State *L) {
  static const luaL_Reg methods[] = {{"release", lock_release}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"lock", core_lock},
                                       {"replace", core_replace},
                                       {"mkdir", core_mkdir},
                                       {"stat", core_stat},
                                       {"list", core_list},
                                       {"truncate", core_truncate},
                                       {"append", core_append},
                                       {"crc32", core_crc32},
                                       {"clock", core_clock},
                                       {"cores", core_cores},
                                       {"is_terminal", core_is_terminal},
                                       {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
  bind_type(L, LOCK, lock_release, methods);
  bind_type(L, FOLDER, folder_release, NULL);
  lua_pop(L, 2);
}
