/* The exact Riemann solver, and what it asks of an equation of state. */
#ifndef URLUA_FLUID_RIEMANN_H
#define URLUA_FLUID_RIEMANN_H

#include "eos.h"
#include "support/elementary.h"

#include <math.h>

typedef struct {
  double density; /* the one that defines the fluid: rho, or rho0 with particles */
  double P, u;
} urlua_riemann_state;

/* The solution at x / t = xi. In a vacuum the density and the pressure are 0. */
urlua_riemann_state urlua_riemann_sample(urlua_eos eos, urlua_riemann_state left,
                                         urlua_riemann_state right, double xi);

/* The fluid ahead of a wave. y is ln P, less a constant, and eta the rapidity. */
typedef struct {
  urlua_eos eos;
  double density, P, y, eta;
} urlua_wave_side;

typedef struct {
  double density, P;
  double recoil; /* the rapidity that the fluid loses */
  double speed;  /* of the shock or of sound: the rapidity, relative to the fluid ahead or here */
} urlua_wave_behind;

typedef struct {
  double density;
  double before, after, rise; /* of the energy density */
} urlua_wave_jump;

struct urlua_waves {
  urlua_wave_behind (*isentrope)(const urlua_wave_side *ahead, double y);
  urlua_wave_jump (*shock)(const urlua_wave_side *ahead, double P, double jump);
};

static inline double urlua_rapidity(double v) { return v < 1 ? urlua_atanh(v) : INFINITY; }

#endif
