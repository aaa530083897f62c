/* The Lua library as bytecode, which spares the executable a parse at every start. */
#ifndef URLUA_COMPILED_H
#define URLUA_COMPILED_H

#include "scripts.h"

extern const bind_script cli_compiled[];
/* The lua_ident of the Lua that compiled it. No other release is sure to read it. */
extern const char cli_compiled_by[];

#endif
