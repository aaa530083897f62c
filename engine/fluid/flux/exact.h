/* Godunov's flux, from the exact Riemann solution. The root search runs one lane at a time. */

#include "fluid/riemann.h"

INLINE tuple flux_exact(urlua_eos eos, const fluid *l, const fluid *r, vec X, vec w) {
  vec ul = fluid_four_velocity(l), ur = fluid_four_velocity(r), xi = w / X;
  double density[LANES], P[LANES], u[LANES];
  for (int i = 0; i < LANES; i++) {
    urlua_riemann_state left = {lane(fluid_density(l), i), lane(l->P, i), lane(ul, i)};
    urlua_riemann_state right = {lane(fluid_density(r), i), lane(r->P, i), lane(ur, i)};
    urlua_riemann_state at = urlua_riemann_sample(eos, left, right, lane(xi, i));
    density[i] = at.density;
    P[i] = at.P;
    u[i] = at.u;
  }
  fluid f = fluid_from_primitive(eos, load(density), load(P), load(u));
  return fluid_flux(&f, X, w);
}
