/* Preloaded by tests, to make a file system misbehave as network ones do. With URLUA_NO_LOCKS set,
 * record locks are refused. With URLUA_FULL set, closing a file that was opened to append fails. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for syscall */

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fcntl(int file, int command,
          ...) { /* NOLINT(readability-inconsistent-declaration-parameter-name) */
  va_list rest;
  va_start(rest, command);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (command == F_SETLK && getenv("URLUA_NO_LOCKS")) {
    errno = ENOSYS;
    return -1;
  }
  return (int)syscall(SYS_fcntl, file, command, argument);
}

int close(int file) { /* NOLINT(readability-inconsistent-declaration-parameter-name) */
  const long flags = syscall(SYS_fcntl, file, F_GETFL, 0);
  const int status = (int)syscall(SYS_close, file);
  if (status != 0 || !(flags & O_APPEND) || !getenv("URLUA_FULL"))
    return status;
  errno = EDQUOT;
  return -1;
}
