/* The vector physics at a single point. An equation of state includes this after its kernel.h. */
#ifndef URLUA_FLUID_POINT_H
#define URLUA_FLUID_POINT_H

#include "fluxes.h"

static fluid fluid_of(urlua_eos eos, const double *values) {
  tuple q = {0};
  for (int c = 0; c < NQ; c++)
    q.at[c] = splat(values[c]);
  return fluid_recover(eos, q);
}

static void first_lanes(tuple t, double *values) {
  for (int c = 0; c < NQ; c++)
    values[c] = lane(t.at[c], 0);
}

static fluid fluid_at(urlua_eos eos, const urlua_point *p) {
  const fluid given = {.rho = splat(p->rho), .rho0 = splat(p->rho0)};
  return fluid_from_primitive(eos, fluid_density(&given), splat(p->P), splat(p->u));
}

static void conserve_point(urlua_eos eos, const urlua_point *p, double *q) {
  first_lanes(fluid_at(eos, p).q, q);
}

static void face_point(urlua_eos eos, const urlua_point *p, double *variables) {
  const fluid f = fluid_at(eos, p);
  first_lanes(fluid_to_face(&f, splat(p->u)), variables);
}

static void recover_point(urlua_eos eos, const double *q, urlua_point *p) {
  fluid f = fluid_of(eos, q);
  const double below_light = 1 - 0x1p-53;
  *p = (urlua_point){.rho = lane(f.rho, 0), .rho0 = lane(f.rho0, 0), .P = lane(f.P, 0)};
  p->v = lane(vmax(splat(-below_light), vmin(splat(below_light), f.v)), 0);
  p->W = 1 / sqrt(lane(f.vp * f.vm, 0));
  p->u = lane(f.v, 0) * p->W;
  p->W = p->W > 1 ? p->W : 1;
}

#define POINT_FLUX_ROW(name) flux_##name,

static void flux_point(urlua_eos eos, int flux, const double *left, const double *right,
                       double *result) {
  static const flux_function fluxes[] = {URLUA_FLUXES(POINT_FLUX_ROW)};
  fluid l = fluid_of(eos, left), r = fluid_of(eos, right);
  first_lanes(fluxes[flux](eos, &l, &r, splat(1), splat(0)), result);
}

static const urlua_point_functions point_functions = {conserve_point, recover_point, face_point,
                                                      flux_point};

#endif
