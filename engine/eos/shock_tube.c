/* The public call for the exact solution of a Riemann problem. */
#include "list.h"

#include "fluid/given.h"
#include "fluid/riemann.h"
#include "support/error.h"

bool urlua_riemann_solve(double Gamma, bool ideal_gas, urlua_fluid left, urlua_fluid right,
                         double xi, urlua_fluid *result, urlua_error *error) {
  if (!urlua_check_Gamma(Gamma, error))
    return false;
  urlua_eos eos = urlua_eos_make(0, Gamma);
  eos.kind = ideal_gas ? &urlua_eos_ideal_gas : &urlua_eos_ultrarelativistic;
  urlua_point l, r;
  if (!urlua_fluid_check(eos, &left, "on the left", &l, error) ||
      !urlua_fluid_check(eos, &right, "on the right", &r, error))
    return false;
  const urlua_riemann_state a = {ideal_gas ? l.rho0 : l.rho, l.P, l.u};
  const urlua_riemann_state b = {ideal_gas ? r.rho0 : r.rho, r.P, r.u};
  if (!(a.density > 0 && a.P > 0 && b.density > 0 && b.P > 0))
    return urlua_fail(error, URLUA_INVALID, "both sides need a positive density and pressure");
  if (isnan(xi))
    return urlua_fail(error, URLUA_INVALID, "x / t is NaN");
  const urlua_riemann_state at = urlua_riemann_sample(eos, a, b, xi);
  const urlua_fluid found = {.rho = at.density, .rho0 = at.density, .P = at.P};
  const urlua_point p = eos.kind->complete(eos, &found, at.u);
  *result = (urlua_fluid){.rho = p.rho,
                          .tau = p.rho + (p.rho + at.P) * at.u * at.u,
                          .rho0 = p.rho0,
                          .P = at.P,
                          .v = at.u / sqrt(1 + at.u * at.u),
                          .u = at.u};
  return true;
}
