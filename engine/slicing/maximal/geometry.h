/* The geometry at a cell, from the state last derived. */
#ifndef URLUA_SLICING_MAXIMAL_GEOMETRY_H
#define URLUA_SLICING_MAXIMAL_GEOMETRY_H

#include "rows.h"

#include "slicing/slicing.h"

static inline urlua_geometry maximal_geometry(const urlua_flow *flow, const urlua_state *state,
                                              ptrdiff_t i) {
  const double psi = state->q[Q_METRIC][i], R = psi * psi * flow->mesh.r[i],
               slope = flow->rows[ROW_SLOPE][i];
  const double U = R * (flow->own[OWN_HUBBLE] - flow->rows[ROW_SHEAR][i] / 3), G = 1 + 2 * slope;
  return (urlua_geometry){.r = R,
                          .dr = psi * psi * G * flow->mesh.width[i],
                          .m = 0.5 * R * (U * U - 4 * slope * (1 + slope)),
                          .alpha = 1 + flow->rows[ROW_LAPSE][i],
                          .G = G,
                          .U = U};
}

#endif
