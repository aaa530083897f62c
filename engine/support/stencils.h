/* Sixth-order formulas on evenly spaced points, for the interval between u[-1] and u[0]. */
#ifndef URLUA_STENCILS_H
#define URLUA_STENCILS_H

#include "lanes.h"

INLINE vec symmetric_sum(const double *u, double near, double middle, double far) {
  return near * (load(u - 1) + load(u)) + middle * (load(u - 2) + load(u + 1)) +
         far * (load(u - 3) + load(u + 2));
}

INLINE vec interval_integral(const double *u) {
  return symmetric_sum(u, 802.0 / 1440, -93.0 / 1440, 11.0 / 1440);
}

INLINE vec midpoint(const double *u) {
  return symmetric_sum(u, 150.0 / 256, -25.0 / 256, 3.0 / 256);
}

/* For positive u; the result stays positive however steep u is. */
INLINE vec midpoint_value(const double *u) {
  return vmax(0.5 * vmin(load(u - 1), load(u)), midpoint(u));
}

#endif
