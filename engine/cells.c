/* From the fluid that a user gives to the stored cells, and back. */
#include "sim.h"

#include <math.h>
#include <stdio.h>
#include <zlib.h>

/* The kernels form cubes of stored densities. */
#define LEAST_STORED 1e-90
#define MAX_FOUR_VELOCITY 4e7

static const char *fluid_fault(bool gas, const urlua_fluid *f, double *value) {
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
  *value = gas ? fmax(f->rho, f->tau) : f->rho0;
  if (*value > 0 && gas && f->rho0 == 0)
    return "an ideal gas takes rho0 and P, so rho or tau must be left out";
  if (*value > 0 && !gas)
    return "rho0 belongs to the ideal gas, and must be left out";
  return NULL;
}

bool urlua_fluid_check(urlua_eos eos, bool gas, const urlua_fluid *fluid, const char *where,
                       urlua_point *point, urlua_error *error) {
  double value;
  const char *fault = fluid_fault(gas, fluid, &value);
  if (fault && isnan(value))
    return urlua_fail(error, URLUA_INVALID, "%s, but is NaN %s", fault, where);
  if (fault)
    return urlua_fail(error, URLUA_INVALID, "%s, but is %.15g %s", fault, value, where);
  double u = fluid->u != 0 ? fluid->u : fluid->v / sqrt((1 - fluid->v) * (1 + fluid->v));
  double rho = fluid->rho != 0 ? fluid->rho : fluid->tau / (1 + (1 + eos.k) * u * u);
  *point = gas ? (urlua_point){.rho = fluid->rho0 + fluid->P / eos.k,
                               .rho0 = fluid->rho0,
                               .P = fluid->P,
                               .u = u}
               : (urlua_point){.rho = rho, .P = eos.k * rho, .u = u};
  return true;
}

bool urlua_fluid_check_at(const urlua_sim *sim, const urlua_fluid *fluid, double r,
                          urlua_point *point, urlua_error *error) {
  if (urlua_fluid_check(sim->flow.eos, urlua_sim_is_gas(sim), fluid, "", point, NULL))
    return true;
  char where[48];
  (void)snprintf(where, sizeof where, "at r = %.10g", r);
  return urlua_fluid_check(sim->flow.eos, urlua_sim_is_gas(sim), fluid, where, point, error);
}

double urlua_stored_floor(const urlua_sim *sim, double L) {
  return fmax(LEAST_STORED, sim->progress.floor * L * L / sim->progress.density_unit);
}

bool urlua_point_to_stored(const urlua_sim *sim, double L, urlua_point *point, double *q) {
  const bool gas = urlua_sim_is_gas(sim);
  const double scale = L * L / sim->progress.density_unit, floor = urlua_stored_floor(sim, L);
  const bool floored = (gas ? point->rho0 : point->rho) * scale < floor;
  point->rho = fmax(point->rho * scale, floor);
  point->rho0 = fmax(point->rho0 * scale, floor);
  point->P = fmax(point->P * scale, sim->flow.eos.k * floor);
  urlua_point_kernels(gas)->conserve(sim->flow.eos, point, q);
  return floored;
}

void urlua_sim_cell(const urlua_sim *sim, ptrdiff_t cell, double *q, urlua_point *point) {
  for (int c = 0; c < urlua_sim_fluid_components(sim); c++)
    q[c] = sim->state.q[c][cell];
  if (sim->flow.a && sim->phase == PHASE_READY)
    q[Q_D] /= sim->flow.a[cell];
  urlua_point_kernels(urlua_sim_is_gas(sim))->recover(sim->flow.eos, q, point);
}

/* The data's peak density sets the unit and the floor. An empty grid has only its size to go by. */
static bool choose_units(urlua_sim *sim, const urlua_fluid *cells, urlua_error *error) {
  const double L = sim->progress.L;
  double peak = 0;
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++) {
    urlua_point point;
    if (!urlua_fluid_check_at(sim, &cells[i], L * sim->flow.mesh.r[i], &point, error))
      return false;
    peak = fmax(peak, point.rho);
  }
  peak = peak > 0 ? peak : 1 / (L * L);
  if (!(peak >= 1e-240 && peak <= 1e240 && peak * L * L >= 1e-280 && peak * L * L <= 1e280))
    return urlua_fail(error, URLUA_INVALID, "the peak density %g is out of range", peak);
  sim->progress.density_unit = ldexp(1, ilogb(peak * L * L));
  sim->progress.floor = sim->config.floor * peak;
  sim->flow.four_pi_G = 4 * URLUA_PI * sim->progress.density_unit;
  return true;
}

bool urlua_sim_set_initial(urlua_sim *sim, const urlua_fluid *cells, urlua_error *error) {
  if (sim->phase != PHASE_EMPTY)
    return urlua_fail(error, URLUA_INVALID, "the initial data are already set");
  if (!choose_units(sim, cells, error))
    return false;
  sim->progress.counts.floors = 0;
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++) {
    urlua_point point = {0};
    double q[MAX_FLUID];
    (void)urlua_fluid_check(sim->flow.eos, urlua_sim_is_gas(sim), &cells[i], "", &point, NULL);
    sim->progress.counts.floors += urlua_point_to_stored(sim, sim->progress.L, &point, q);
    for (int c = 0; c < urlua_sim_fluid_components(sim); c++)
      sim->state.q[c][i] = q[c];
  }
  sim->phase = PHASE_EDITED;
  if (urlua_sim_settle(sim, error))
    return true;
  sim->phase = PHASE_EMPTY;
  return false;
}

static int64_t fingerprint(const urlua_sim *sim) {
  uLong sum = crc32_z(0, (const Bytef *)&sim->progress.density_unit, sizeof(double));
  for (int c = 0; c < urlua_sim_fluid_components(sim); c++)
    sum = crc32_z(sum, (const Bytef *)sim->state.q[c], urlua_sim_cells(sim) * sizeof(double));
  return (int64_t)sum;
}

bool urlua_sim_settle(urlua_sim *sim, urlua_error *error) {
  if (sim->phase == PHASE_READY)
    return true;
  if (sim->phase == PHASE_EMPTY)
    return urlua_fail(error, URLUA_INVALID, "the simulation has no initial data");
  if (sim->state.q[Q_A])
    urlua_solve_hamiltonian(sim, NULL);
  if (!urlua_sim_survey(sim, error))
    return false;
  if (sim->flow.a) {
    for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++)
      sim->state.q[Q_D][i] *= sim->flow.a[i];
    (void)urlua_sim_survey(sim, NULL); /* D does not enter the mass */
  }
  if (sim->progress.steps == 0) {
    sim->progress.fingerprint = fingerprint(sim);
    sim->progress.initial_compactness = sim->readings.compactness;
    sim->progress.initial_mean_density = sim->readings.mean_density;
  }
  urlua_record_restart(sim);
  return true;
}
