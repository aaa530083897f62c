/* Field views. A view holds its simulation and a field's number, never a pointer into the state, so
 * it cannot dangle. */
#ifndef URLUA_FIELD_H
#define URLUA_FIELD_H

#include "support.h"

void bind_open_field(lua_State *L);

#endif
