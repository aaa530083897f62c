/* The Einstein equations in polar-areal coordinates, and the source terms of the fluid. The
 * identity S v - tau = -rho removes every difference of large terms at high Lorentz factor. */
#ifndef URLUA_GRAVITY_H
#define URLUA_GRAVITY_H

#include "fluid.h"

typedef struct {
  vec r, a2;
  vec pull;     /* m / r^2 */
  vec coupling; /* 4 pi r */
} gravity;

/* d ln X / dr, from the slicing condition and the Hamiltonian constraint. */
INLINE vec gravity_slicing(const gravity *g, const fluid *f) {
  return g->a2 * (g->coupling * (f->P - f->rho) + 2 * g->pull);
}

/* Theta / X */
INLINE vec gravity_theta(const gravity *g, const fluid *f) {
  return g->a2 * ((f->P - f->rho) * g->pull - 2 * g->coupling * f->rho * f->P);
}

/* The momentum constraint: (da/dt) / X. */
INLINE vec gravity_a_rate(const gravity *g, const fluid *f, vec a) {
  return -g->coupling * a * g->a2 * fluid_momentum(f);
}

/* -2 f1 / r: what the divergence in a sphere leaves beside d/dr. */
INLINE tuple spherical_spreading(const fluid *f, vec inv_r, vec stored_D) {
  vec rate = -2 * inv_r, S = rate * fluid_momentum(f);
  return (tuple){{S * f->vp, S * f->vm, rate * stored_D * f->v}};
}

#endif
