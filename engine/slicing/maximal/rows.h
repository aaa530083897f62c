/* Maximal slicing's arrays. Its evolved state is psi; X is alpha / psi^2; the shift is beta / r;
 * and every component carries the weight psi^6. docs/horizons.md has the equations. */
#ifndef URLUA_SLICING_MAXIMAL_ROWS_H
#define URLUA_SLICING_MAXIMAL_ROWS_H

#include "support/band.h"

enum {
  ROW_SOURCE_PI,
  ROW_SOURCE_PHI,
  ROW_PSI_RATE, /* on a still grid */
  ROW_SLOPE,    /* r psi' / psi, so that G = 1 + twice this */
  ROW_SHEAR,
  ROW_LAPSE, /* alpha - 1 */
  ROW_COMPACTNESS,
  ROW_PRESSURE,
  ROW_AMBIENT, /* the gradient of the background's pressure flux */
  ROW_BALANCE, /* how much of the background's truncation error is taken out */
  ROW_WORK,
  ROW_SIGNAL,
  ROW_BAND,
  ROWS = ROW_BAND + BANDS
};

/* flow.own: the background's a H times L, its density and its pressure, or three zeros; and L. */
enum { OWN_HUBBLE, OWN_DENSITY, OWN_PRESSURE, OWN_LENGTH };

/* After an excision, the mass inside this cell is evolved, as TOTAL_SLICING, in true length. It is
 * the first whose differences need no ghosts. */
enum { MASS_CELL = 3 };

#endif
