/* The slope limiters. A new one is a file in limiter/, included in passes.h, and a row here. The
 * row's name is also the name that users give. */
#ifndef URLUA_SCHEME_LIMITER_LIST_H
#define URLUA_SCHEME_LIMITER_LIST_H

#define URLUA_LIMITERS(ROW) ROW(minmod) ROW(constant) ROW(mc) ROW(vanleer)

#endif
