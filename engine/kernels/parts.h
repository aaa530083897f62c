/* The interchangeable parts of a scheme. A new flux or limiter is a file in this folder, listed in
 * kernel.c, and a row here. The row's name is also the name that users give. */
#ifndef URLUA_PARTS_H
#define URLUA_PARTS_H

#define URLUA_FLUXES(ROW) ROW(roe) ROW(marquina) ROW(hlle) ROW(exact)
#define URLUA_LIMITERS(ROW) ROW(minmod) ROW(constant) ROW(mc) ROW(vanleer)

#endif
