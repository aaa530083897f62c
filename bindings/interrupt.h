/* How a host asks the runs to stop. */
#ifndef URLUA_INTERRUPT_H
#define URLUA_INTERRUPT_H

#include "support.h"

void bind_open_interrupt(lua_State *L);

#endif
