/* Running integrals, summed cell by cell in one fixed order that no vector width changes. */
#ifndef URLUA_SUPPORT_QUADRATURE_H
#define URLUA_SUPPORT_QUADRATURE_H

#include "ghosts.h"
#include "stencils.h"

typedef struct {
  ptrdiff_t first, cells; /* of the tile, and from its first cell to the end of the grid */
  double *integrand, *increment;
} quadrature;

/* Continues the integrand past the ends of the grid: by its parity at the origin, and by a cubic
 * at the outer edge. `end` is where its computed values stop. */
INLINE void extend_integrand(const quadrature *q, ptrdiff_t end, double parity) {
  double *g = q->integrand;
  if (q->first == 0)
    for (int i = 0; i < 3; i++)
      g[-1 - i] = parity * g[i];
  if (end == q->cells)
    for (ptrdiff_t i = end; i < end + 2; i++)
      g[i] = 4 * (g[i - 1] + g[i - 3]) - 6 * g[i - 2] - g[i - 4];
}

/* Turns increments into their running sum, in place. Sums are formed within groups of four first,
 * so that only one addition in four waits for the one before. `origin` is the value before `lo`. */
INLINE void running_sum(double *row, ptrdiff_t lo, ptrdiff_t hi, double origin) {
  for (ptrdiff_t i = lo; i < hi; i += 4) {
    double one = row[i], two = one + row[i + 1], three = two + row[i + 2];
    double four = three + row[i + 3];
    row[i] = origin + one;
    row[i + 1] = origin + two;
    row[i + 2] = origin + three;
    row[i + 3] = origin += four;
  }
}

/* The integral of a whole row of values a cell, to each centre. It starts from the origin, where
 * the integrand has the given parity; or with a parity of 0 from the first centre. */
INLINE void integrate_row(double *integrand, double *result, ptrdiff_t cells, double parity) {
  extend_integrand(&(quadrature){0, cells, integrand, result}, cells, parity);
  if (parity == 0)
    urlua_extend_quartic(integrand, -1, 3);
  for (ptrdiff_t i = 0; i < cells; i += LANES)
    store(result + i, interval_integral(integrand + i));
  result[0] *= parity == 0 ? 0 : 0.5;
  running_sum(result, 0, cells, 0);
}

#endif
