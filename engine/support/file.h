/* Files that are never seen half written. */
#ifndef URLUA_FILE_H
#define URLUA_FILE_H

#include "urlua.h"

/* As urlua_file_replace. With `keep`, the file that was there becomes `path`.prev. */
bool urlua_file_write(const char *path, urlua_bytes content, bool keep, urlua_error *error);
/* Refuses a file of more than `limit` bytes before it allocates. */
bool urlua_file_read(const char *path, size_t limit, urlua_bytes *content, urlua_error *error);

#endif
