#include "given.h"

#include "support/error.h"

#include <math.h>

#define MAX_FOUR_VELOCITY 4e7

static const char *fluid_fault(urlua_eos eos, const urlua_fluid *f, double *value) {
  const struct {
    double value;
    const char *fault;
  } amounts[] = {{f->rho, "the density rho must be finite and not negative"},
                 {f->tau, "the density tau must be finite and not negative"},
                 {f->rho0, "the density rho0 must be finite and not negative"},
                 {f->P, "the pressure P must be finite and not negative"}};
  for (size_t i = 0; i < sizeof amounts / sizeof amounts[0]; i++) {
    *value = amounts[i].value;
    if (!(*value >= 0 && isfinite(*value)))
      return amounts[i].fault;
  }
  *value = f->u;
  if (!(fabs(f->u) <= MAX_FOUR_VELOCITY))
    return "|u| must be at most 4e7";
  *value = f->v;
  if (!(fabs(f->v) < 1))
    return "|v| must be less than 1";
  return eos.kind->misfit(f, value);
}

bool urlua_fluid_check(urlua_eos eos, const urlua_fluid *fluid, const char *where,
                       urlua_point *point, urlua_error *error) {
  double value;
  const char *fault = fluid_fault(eos, fluid, &value);
  if (fault && isnan(value))
    return urlua_fail(error, URLUA_INVALID, "%s, but is NaN %s", fault, where);
  if (fault)
    return urlua_fail(error, URLUA_INVALID, "%s, but is %.15g %s", fault, value, where);
  double u = fluid->u != 0 ? fluid->u : fluid->v / sqrt((1 - fluid->v) * (1 + fluid->v));
  eos.scale = 1;
  *point = eos.kind->complete(eos, fluid, u);
  return true;
}

bool urlua_check_Gamma(double Gamma, urlua_error *error) {
  return (Gamma > 1 && Gamma <= 2) ||
         urlua_fail(error, URLUA_INVALID, "Gamma must lie in (1, 2], not %.15g", Gamma);
}

const char *urlua_barotrope_misfit(const urlua_fluid *fluid, double *value) {
  *value = fluid->rho0;
  return *value > 0 ? "rho0 belongs to the ideal gas, and must be left out" : NULL;
}

bool urlua_barotrope_floor(urlua_eos eos, double floor, urlua_point *point) {
  (void)eos;
  const bool below = point->rho < floor;
  point->rho = fmax(point->rho, floor);
  return below;
}
