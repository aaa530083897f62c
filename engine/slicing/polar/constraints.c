#include "constraints.h"

#include "rows.h"
#include "support/lanes.h"

static void derive(urlua_sim *sim, const urlua_state *state) {
  urlua_tally tally = {.singular = false};
  sim->kernels->survey(&sim->flow, state, &tally);
}

/* Leaves the mass function of a fluid state in its row, and the other derived arrays stale. */
static void integrate_mass(urlua_sim *sim, urlua_state state) {
  state.q[Q_METRIC] = NULL;
  derive(sim, &state);
}

/* a - 1 without cancellation. Inside a horizon it is NaN, which the next survey refuses. */
static double a_excess(const urlua_flow *flow, ptrdiff_t i) {
  double compactness = 2 * flow->rows[POLAR_MASS][i] * flow->mesh.inv_r[i],
         root = sqrt(1 - compactness);
  return compactness / (root * (1 + root));
}

void urlua_polar_solve_hamiltonian(urlua_sim *sim, const double *offset) {
  integrate_mass(sim, sim->state);
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++)
    sim->state.q[Q_METRIC][i] = a_excess(&sim->flow, i) + (offset ? offset[i] : 0);
}

/* The evolved a, less what the Hamiltonian constraint gives. */
static void hamiltonian_offset(urlua_sim *sim, double *offset) {
  integrate_mass(sim, sim->state);
  for (ptrdiff_t i = 0; i < sim->flow.mesh.cells; i++)
    offset[i] = sim->state.q[Q_METRIC][i] - a_excess(&sim->flow, i);
  derive(sim, &sim->state);
}

/* da/dt + 4 pi r alpha a^2 S = (a^3 / r)(dm/dt + 4 pi r^2 X S). m is linear in the state, so one
 * Euler step gives the scheme's own dm/dt exactly. */
static bool momentum_residual(urlua_sim *sim, urlua_probe probe, double *residual,
                              urlua_error *error) {
  const urlua_flow *flow = &sim->flow;
  double dt;
  if (!probe(sim, 0x1p-4, &dt, error))
    return false;
  integrate_mass(sim, sim->spare[0]);
  for (ptrdiff_t i = 0; i < flow->mesh.cells; i++)
    residual[i] = flow->rows[POLAR_MASS][i];
  derive(sim, &sim->state);
  for (ptrdiff_t i = 0; i < flow->mesh.cells; i++) {
    double r = flow->mesh.r[i], a = 1 + a_excess(flow, i), X = sim->readings.lapse * flow->X[i];
    double S = 0.5 * (sim->state.q[Q_PI][i] - sim->state.q[Q_PHI][i]);
    double miss = (residual[i] - flow->rows[POLAR_MASS][i]) / dt + flow->four_pi_G * r * r * X * S;
    residual[i] = a * a * a * miss / (r * sim->progress.L);
  }
  return true;
}

bool urlua_polar_residual(urlua_sim *sim, urlua_probe probe, double *values, urlua_error *error) {
  if (!sim->state.q[Q_METRIC])
    return momentum_residual(sim, probe, values, error);
  hamiltonian_offset(sim, values);
  return true;
}

/* The evolved a keeps its offset from the Hamiltonian constraint, which goes as r^2 at the origin.
 */
void urlua_polar_regrid(urlua_sim *old, urlua_sim *new, urlua_remap remap) {
  if (!old->state.q[Q_METRIC])
    return;
  double *before = old->spare[0].q[Q_METRIC], *after = new->spare[0].q[Q_METRIC];
  hamiltonian_offset(old, before);
  for (ptrdiff_t i = 0; i < old->flow.mesh.cells; i++)
    before[i] *= square(old->flow.mesh.inv_r[i]);
  remap(&old->flow, before, &new->flow, after);
  for (ptrdiff_t i = 0; i < new->flow.mesh.cells; i++)
    after[i] *= square(new->flow.mesh.r[i]);
  urlua_polar_solve_hamiltonian(new, after);
}
