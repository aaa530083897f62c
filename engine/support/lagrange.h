/* Polynomial interpolation. */
#ifndef URLUA_SUPPORT_LAGRANGE_H
#define URLUA_SUPPORT_LAGRANGE_H

#include <stddef.h>

enum { LAGRANGE_POINTS = 6 };

/* Through the points from x[0], y[0] on. Equal values give that value exactly. */
static inline double urlua_lagrange(const double *x, const double *y, double at) {
  double p[LAGRANGE_POINTS];
  for (int i = 0; i < LAGRANGE_POINTS; i++)
    p[i] = y[i];
  for (int n = 1; n < LAGRANGE_POINTS; n++)
    for (int i = 0; i + n < LAGRANGE_POINTS; i++)
      p[i] += (p[i + 1] - p[i]) * ((at - x[i]) / (x[i + n] - x[i]));
  return p[0];
}

/* The first of the points to use between i and i + 1, of those from `least` to below `end`. */
static inline ptrdiff_t urlua_lagrange_start(ptrdiff_t i, ptrdiff_t least, ptrdiff_t end) {
  const ptrdiff_t centred = i + 1 - LAGRANGE_POINTS / 2, last = end - LAGRANGE_POINTS;
  return centred < least ? least : centred > last ? last : centred;
}

#endif
