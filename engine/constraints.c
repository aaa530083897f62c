/* The constraint that the evolution does not use, as a check on the one that it does. */
#include "sim.h"

#include <math.h>

/* Leaves the mass function of a fluid state in flow.m, and the other derived arrays stale. */
static void integrate_mass(urlua_sim *sim, urlua_state state) {
  urlua_tally tally = {.not_finite = false};
  state.q[Q_A] = NULL;
  sim->kernels->survey(&sim->flow, &state, &tally);
}

/* a - 1 without cancellation. Inside a horizon it is NaN, which the next survey refuses. */
static double a_excess(const urlua_flow *flow, ptrdiff_t i) {
  double compactness = 2 * flow->m[i] * flow->mesh.inv_r[i], root = sqrt(1 - compactness);
  return compactness / (root * (1 + root));
}

void urlua_solve_hamiltonian(urlua_sim *sim, const double *offset) {
  integrate_mass(sim, sim->state);
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++)
    sim->state.q[Q_A][i] = a_excess(&sim->flow, i) + (offset ? offset[i] : 0);
}

void urlua_hamiltonian_offset(urlua_sim *sim, double *offset) {
  integrate_mass(sim, sim->state);
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++)
    offset[i] = sim->state.q[Q_A][i] - a_excess(&sim->flow, i);
  (void)urlua_sim_survey(sim, NULL);
}

/* da/dt + 4 pi r alpha a^2 S = (a^3 / r)(dm/dt + 4 pi r^2 X S). m is linear in the state, so one
 * Euler step gives the scheme's own dm/dt exactly. */
static bool momentum_residual(urlua_sim *sim, double *residual, urlua_error *error) {
  const urlua_flow *flow = &sim->flow;
  double dt;
  if (!urlua_sim_probe(sim, &dt, error))
    return false;
  integrate_mass(sim, sim->spare[0]);
  for (ptrdiff_t i = 0; i < flow->mesh.cells; i++)
    residual[i] = flow->m[i];
  (void)urlua_sim_survey(sim, NULL);
  for (ptrdiff_t i = 0; i < flow->mesh.cells; i++) {
    double r = flow->mesh.r[i], a = 1 + a_excess(flow, i), X = sim->readings.lapse * flow->X[i];
    double S = 0.5 * (sim->state.q[Q_PI][i] - sim->state.q[Q_PHI][i]);
    double miss = (residual[i] - flow->m[i]) / dt + flow->four_pi_G * r * r * X * S;
    residual[i] = a * a * a * miss / (r * sim->progress.L);
  }
  return true;
}

bool urlua_constraint_residual(urlua_sim *sim, size_t first, size_t count, double *values,
                               urlua_error *error) {
  double *residual = sim->spare[1].q[Q_PI];
  if (!sim->flow.gravity)
    return urlua_fail(error, URLUA_INVALID, "without gravity there is no constraint residual");
  if (sim->state.q[Q_A])
    urlua_hamiltonian_offset(sim, residual);
  else if (!momentum_residual(sim, residual, error))
    return false;
  for (size_t i = 0; i < count; i++)
    values[i] = residual[first + i];
  return true;
}
