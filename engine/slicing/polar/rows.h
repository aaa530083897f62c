/* Polar slicing's arrays. Its evolved state, with the momentum constraint, is a - 1; X is alpha /
 * a; and the particles carry the weight a. */
#ifndef URLUA_SLICING_POLAR_ROWS_H
#define URLUA_SLICING_POLAR_ROWS_H

enum {
  POLAR_FORCE, /* the source of S, over X */
  POLAR_MASS,
  POLAR_A_RATE /* da/dt, over X */
};

#endif
