/* The exact Riemann solver, for both equations of state. */
#ifndef URLUA_RIEMANN_H
#define URLUA_RIEMANN_H

#include "kernels/kernel.h"

typedef struct {
  double density; /* rho, or rho0 for the ideal gas */
  double P, u;
} urlua_riemann_state;

/* The solution at x / t = xi. In a vacuum the density and the pressure are 0. */
urlua_riemann_state urlua_riemann_sample(urlua_eos eos, bool gas, urlua_riemann_state left,
                                         urlua_riemann_state right, double xi);

#endif
