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

/* The first and the second derivative at u[0], a point apart. A constant gives exactly 0. */
INLINE vec first_derivative(const double *u) {
  return (45.0 / 60) * (load(u + 1) - load(u - 1)) - (9.0 / 60) * (load(u + 2) - load(u - 2)) +
         (1.0 / 60) * (load(u + 3) - load(u - 3));
}

INLINE vec second_derivative(const double *u) {
  const vec here = load(u);
  return (270.0 / 180) * ((load(u + 1) - here) + (load(u - 1) - here)) -
         (27.0 / 180) * ((load(u + 2) - here) + (load(u - 2) - here)) +
         (2.0 / 180) * ((load(u + 3) - here) + (load(u - 3) - here));
}

/* For positive u; the result stays positive however steep u is. */
INLINE vec midpoint_value(const double *u) {
  return vmax(0.5 * vmin(load(u - 1), load(u)), midpoint(u));
}

#endif
