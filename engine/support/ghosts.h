/* Continues an array beyond one of its ends. `f` points at the end, and `out` is 1 or -1, away from
 * it. */
#ifndef URLUA_SUPPORT_GHOSTS_H
#define URLUA_SUPPORT_GHOSTS_H

#include <stddef.h>

/* A positive function, whose logarithm goes on as a polynomial of degree 1 to 3, held to a factor
 * of two a cell. */
static inline void urlua_extend_positive(double *f, ptrdiff_t out, ptrdiff_t count, int degree) {
  const double before = f[-out] / f[-2 * out], earlier = f[-2 * out] / f[-3 * out];
  double ratio = f[0] / f[-out], bend = degree > 1 ? ratio / before : 1;
  const double twist = degree > 2 ? bend * earlier / before : 1;
  for (ptrdiff_t g = 1; g <= count; g++) {
    bend *= twist;
    ratio *= bend;
    f[g * out] = f[(g - 1) * out] * (ratio > 2 ? 2 : ratio < 0.5 ? 0.5 : ratio);
  }
}

/* As a quartic. A constant stays one exactly. */
static inline void urlua_extend_quartic(double *f, ptrdiff_t out, ptrdiff_t count) {
  for (double *u = f + out; u != f + (count + 1) * out; u += out)
    u[0] = u[-5 * out] + (5 * (u[-out] - u[-4 * out]) - 10 * (u[-2 * out] - u[-3 * out]));
}

/* By its parity about the origin, where `f` is the first cell. */
static inline void urlua_extend_mirror(double *f, ptrdiff_t count, double parity) {
  for (ptrdiff_t g = 1; g <= count; g++)
    f[-g] = parity * f[g - 1];
}

#endif
