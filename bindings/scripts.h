/* The Lua library, compiled in by the build. */
#ifndef URLUA_SCRIPTS_H
#define URLUA_SCRIPTS_H

#include "support.h"

typedef struct {
  const char *module, *chunk;
  const unsigned char *text;
  size_t size;
} bind_script;

/* Ends with a NULL module. */
extern const bind_script bind_scripts[];

#endif
