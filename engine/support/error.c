#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void urlua_error_set(urlua_error *error, urlua_status status, const char *format, ...) {
  if (!error)
    return;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  error->status = status;
}

void *urlua_allocate(size_t size, urlua_error *error) {
  void *memory = calloc(1, size ? size : 1);
  if (!memory)
    urlua_error_set(error, URLUA_NO_MEMORY, "out of memory (asked for %zu bytes)", size);
  return memory;
}
