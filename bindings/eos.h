/* Tables of equations of state. */
#ifndef URLUA_EOS_H
#define URLUA_EOS_H

#include "support.h"

void bind_open_eos(lua_State *L);

#endif
