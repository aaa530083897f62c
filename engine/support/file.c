#include "file.h"

#include "error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* POSIX's strerror_r fills the buffer. GNU's returns the text, and may leave the buffer alone. */
static const char *from_posix(int status, const char *buffer) {
  return status == 0 ? buffer : "unknown error";
}

static const char *from_gnu(const char *text, const char *buffer) { return text ? text : buffer; }

static bool fail_errno(urlua_error *error, const char *verb, const char *path) {
  char buffer[128] = "";
  const char *reason = _Generic(strerror_r(0, buffer, sizeof buffer), int
                                : from_posix, default
                                : from_gnu)(strerror_r(errno, buffer, sizeof buffer), buffer);
  return urlua_fail(error, URLUA_IO, "cannot %s %.300s: %s", verb, path, reason);
}

static bool with_suffix(char *name, const char *path, const char *suffix) {
  if (snprintf(name, PATH_MAX, "%s%s", path, suffix) < PATH_MAX)
    return true;
  errno = ENAMETOOLONG;
  return false;
}

static bool write_all(int file, urlua_bytes content) {
  for (size_t done = 0; done < content.size;) {
    ssize_t written = write(file, (const char *)content.data + done, content.size - done);
    if (written < 0 && errno != EINTR)
      return false;
    done += written > 0 ? (size_t)written : 0;
  }
  return true;
}

/* The temporary file has a fixed name, so that killed writers leave no litter; writers take turns
 * by locking it. One that waited finds that the file has been renamed, and starts again. */
static int open_temporary(const char *name) {
  for (;;) {
    struct stat held, named;
    int file = open(name, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (file < 0)
      return -1;
    while (flock(file, LOCK_EX) != 0 && errno == EINTR) {
    }
    if (fstat(file, &held) != 0 ||
        (stat(name, &named) == 0 && held.st_ino == named.st_ino && held.st_dev == named.st_dev))
      return file;
    (void)close(file);
  }
}

/* Makes the rename itself durable. Some file systems cannot sync a directory, and need not. */
static void sync_directory(const char *path) {
  char name[PATH_MAX];
  const char *slash = strrchr(path, '/');
  (void)snprintf(name, sizeof name, "%.*s.", slash ? (int)(slash - path + 1) : 0, path);
  int directory = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (directory >= 0) {
    (void)fsync(directory);
    (void)close(directory);
  }
}

/* A hard link leaves no moment without `path`; a rename does where there are no links. */
static bool keep_previous(const char *path) {
  char previous[PATH_MAX];
  if (access(path, F_OK) != 0)
    return true;
  if (!with_suffix(previous, path, ".prev"))
    return false;
  (void)unlink(previous);
  return link(path, previous) == 0 || rename(path, previous) == 0;
}

/* The file that `path` names once symbolic links are followed. It need not exist. */
static bool follow_links(char *target, const char *path) {
  enum { MOST_LINKS = 40 };
  char link[PATH_MAX];
  if (!with_suffix(target, path, ""))
    return false;
  for (int depth = 0; depth < MOST_LINKS; depth++) {
    const ssize_t size = readlink(target, link, sizeof link - 1);
    if (size < 0)
      return true;
    link[size] = '\0';
    char *slash = link[0] == '/' ? NULL : strrchr(target, '/');
    char *name = slash ? slash + 1 : target;
    if (name - target + size >= PATH_MAX)
      break;
    memcpy(name, link, (size_t)size + 1);
  }
  errno = ELOOP;
  return false;
}

/* The previous file lies beside the target, and is looked for beside the link. */
static void link_previous(const char *path, const char *target) {
  char name[PATH_MAX], previous[PATH_MAX], absolute[PATH_MAX];
  if (with_suffix(name, path, ".prev") && with_suffix(previous, target, ".prev") &&
      realpath(previous, absolute)) {
    (void)unlink(name);
    if (symlink(absolute, name) != 0)
      return; /* a file system without links merely has no fallback here */
  }
}

bool urlua_file_write(const char *path, urlua_bytes content, bool keep, urlua_error *error) {
  char target[PATH_MAX], temporary[PATH_MAX];
  struct stat existing;
  const bool exists = stat(path, &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode))
    return urlua_fail(error, URLUA_IO, "cannot write %.300s: not a regular file", path);
  const bool named = follow_links(target, path) && with_suffix(temporary, target, ".tmp");
  int file = named ? open_temporary(temporary) : -1;
  if (file < 0)
    return fail_errno(error, "write", path);
  if (exists)
    (void)fchmod(file, (existing.st_mode & 0777) | S_IWUSR);
  bool done = ftruncate(file, 0) == 0 && write_all(file, content) && fsync(file) == 0 &&
              (!keep || keep_previous(target)) && rename(temporary, target) == 0;
  if (done) {
    sync_directory(target);
    if (keep && strcmp(path, target) != 0)
      link_previous(path, target);
  } else {
    (void)fail_errno(error, "write", path);
    (void)unlink(temporary);
  }
  if (close(file) != 0 && errno != EINTR && done)
    return fail_errno(error, "write", path);
  return done;
}

bool urlua_file_replace(const char *path, urlua_bytes content, urlua_error *error) {
  return urlua_file_write(path, content, false, error);
}

static bool read_open_file(int file, const char *path, size_t limit, urlua_bytes *content,
                           urlua_error *error) {
  struct stat info;
  if (fstat(file, &info) != 0)
    return fail_errno(error, "read", path);
  if (!S_ISREG(info.st_mode))
    return urlua_fail(error, URLUA_IO, "cannot read %.300s: not a regular file", path);
  if ((unsigned long long)info.st_size > limit)
    return urlua_fail(error, URLUA_CORRUPT, "%.300s: larger than the limit of %zu bytes", path,
                      limit);
  const size_t size = (size_t)info.st_size;
  *content = (urlua_bytes){urlua_allocate(size, error), 0};
  while (content->data && content->size < size) {
    ssize_t got = read(file, (char *)content->data + content->size, size - content->size);
    if (got == 0)
      break;
    if (got < 0 && errno != EINTR) {
      (void)fail_errno(error, "read", path);
      free(content->data);
      return false;
    }
    content->size += got > 0 ? (size_t)got : 0;
  }
  return content->data != NULL;
}

bool urlua_file_read(const char *path, size_t limit, urlua_bytes *content, urlua_error *error) {
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0)
    return fail_errno(error, "read", path);
  bool done = read_open_file(file, path, limit, content, error);
  (void)close(file);
  return done;
}
