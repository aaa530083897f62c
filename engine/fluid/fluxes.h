/* The numerical fluxes. A new one is a file in flux/, included here, and a row of flux_list.h. */
#ifndef URLUA_FLUID_FLUXES_H
#define URLUA_FLUID_FLUXES_H

#include "flux_list.h"

#include "flux/exact.h"
#include "flux/hlle.h"
#include "flux/marquina.h"
#include "flux/roe.h"

typedef tuple (*flux_function)(urlua_eos, const fluid *, const fluid *, vec, vec);

#endif
