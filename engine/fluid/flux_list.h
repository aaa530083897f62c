/* A row's name is also the name that users give. */
#ifndef URLUA_FLUID_FLUX_LIST_H
#define URLUA_FLUID_FLUX_LIST_H

#define URLUA_FLUXES(ROW) ROW(roe) ROW(marquina) ROW(hlle) ROW(exact)

#endif
