/* Solves a system of seven bands, without pivoting. */
#ifndef URLUA_SUPPORT_BAND_H
#define URLUA_SUPPORT_BAND_H

#include <stddef.h>

enum { HALF_BAND = 3, BANDS = 2 * HALF_BAND + 1 };

/* band[HALF_BAND + k][i] multiplies the unknown i + k in row i, and must be 0 where there is none.
 * `x` holds the right-hand side, and then the solution. The upper bands are overwritten. The last
 * three rows stay in registers, so a row costs little more than one division. */
static inline void urlua_band_solve(double *const *band, double *x, ptrdiff_t count) {
  struct reduced {
    double u1, u2, u3, y;
  } p1 = {0}, p2 = {0}, p3 = {0};
  const double *b0 = band[0], *b1 = band[1], *b2 = band[2], *b3 = band[3];
  double *b4 = band[4], *b5 = band[5], *b6 = band[6];
  for (ptrdiff_t i = 0; i < count; i++) {
    const double a0 = b0[i], a1 = b1[i] - a0 * p3.u1, a2 = (b2[i] - a0 * p3.u2) - a1 * p2.u1;
    const double inverse = 1 / (((b3[i] - a0 * p3.u3) - a1 * p2.u2) - a2 * p1.u1);
    const struct reduced row = {((b4[i] - a1 * p2.u3) - a2 * p1.u2) * inverse,
                                (b5[i] - a2 * p1.u3) * inverse, b6[i] * inverse,
                                (((x[i] - a0 * p3.y) - a1 * p2.y) - a2 * p1.y) * inverse};
    b4[i] = row.u1;
    b5[i] = row.u2;
    b6[i] = row.u3;
    x[i] = row.y;
    p3 = p2;
    p2 = p1;
    p1 = row;
  }
  double x1 = 0, x2 = 0, x3 = 0;
  for (ptrdiff_t i = count - 1; i >= 0; i--) {
    x[i] = ((x[i] - b6[i] * x3) - b5[i] * x2) - b4[i] * x1;
    x3 = x2;
    x2 = x1;
    x1 = x[i];
  }
}

#endif
