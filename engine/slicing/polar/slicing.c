/* Polar slicing, in the areal radius. Its slices never cross a horizon. */
#include "constraints.h"
#include "rows.h"

#include "state/cells.h"
#include "support/error.h"
#include "support/ghosts.h"

#include <math.h>

static urlua_needs needs(const urlua_config *c) {
  const bool evolves_a = c->constraint == CONSTRAINT_MOMENTUM;
  return (urlua_needs){
      .X = true, .metric = evolves_a, .weighted = Q_D, .rows = POLAR_A_RATE + evolves_a};
}

static void explain(const urlua_sim *sim, const urlua_tally *tally, urlua_error *error) {
  const urlua_flow *flow = &sim->flow;
  ptrdiff_t i = 0;
  while (i < tally->compactness_cell && 2 * flow->rows[POLAR_MASS][i] < flow->mesh.r[i])
    i++;
  urlua_error_set(error, URLUA_INVALID, "2m/r >= 1 at r = %.10g",
                  sim->progress.L * flow->mesh.r[i]);
}

/* The particles do not enter the mass, so one survey finds their weight. */
static bool solve(urlua_sim *sim, urlua_error *error) {
  (void)error;
  urlua_tally tally = {.singular = false};
  if (sim->state.q[Q_METRIC])
    urlua_polar_solve_hamiltonian(sim, NULL);
  if (sim->flow.weight)
    sim->kernels->survey(&sim->flow, &sim->state, &tally);
  if (!tally.singular)
    urlua_weigh_cells(sim, true);
  return true;
}

static double lapse(const urlua_sim *sim) {
  const urlua_flow *flow = &sim->flow;
  if (sim->config.lapse == LAPSE_CENTRE)
    return 1 / urlua_at_origin(flow->X);
  /* alpha a = X / (1 - 2m/r) is 1 at the last face. */
  double alpha_a[2];
  for (int depth = 0; depth < 2; depth++) {
    ptrdiff_t i = flow->mesh.cells - 1 - depth;
    alpha_a[depth] = flow->X[i] / (1 - 2 * flow->rows[POLAR_MASS][i] * flow->mesh.inv_r[i]);
  }
  return sqrt(alpha_a[1] / alpha_a[0]) / alpha_a[0];
}

static void extend_metric(const urlua_flow *flow, double *f) {
  const ptrdiff_t count = flow->high_order ? STENCIL : 2;
  urlua_extend_mirror(f, count, 1);
  urlua_extend_positive(f + flow->mesh.cells - 1, 1, count, flow->high_order ? 3 : 1);
}

static urlua_stage_view begin_stage(urlua_sim *sim, urlua_stage *stage) {
  const urlua_flow *flow = &sim->flow;
  stage->lapse = lapse(sim);
  extend_metric(flow, flow->X);
  if (flow->weight)
    extend_metric(flow, flow->weight);
  const bool centred = sim->config.lapse == LAPSE_CENTRE;
  return (urlua_stage_view){.clock = centred ? 1 : stage->lapse * urlua_at_origin(flow->X), .G = 1};
}

/* The top of the parabola through the most compact cell and its neighbours. */
static void locate_compactness(const urlua_flow *flow, ptrdiff_t i, double *value, double *r) {
  const urlua_mesh *mesh = &flow->mesh;
  const double *m = flow->rows[POLAR_MASS], *x = mesh->r;
  *r = x[i];
  if (i == 0 || i == mesh->cells - 1)
    return;
  double here = 2 * m[i] * mesh->inv_r[i];
  double below = (here - 2 * m[i - 1] * mesh->inv_r[i - 1]) * mesh->inv_gap[i];
  double above = (2 * m[i + 1] * mesh->inv_r[i + 1] - here) * mesh->inv_gap[i + 1];
  if (!(below >= 0 && above <= 0 && below > above))
    return;
  double curve = (above - below) / (x[i + 1] - x[i - 1]), slope = below + curve * (x[i] - x[i - 1]);
  double shift = -0.5 * slope / curve;
  *r += shift;
  *value = fmin(here + 0.5 * slope * shift, 0.5 * (1 + here));
}

static void read(const urlua_sim *sim, urlua_readings *now) {
  now->pace = now->lapse;
  now->clock = now->lapse * urlua_at_origin(sim->flow.X);
  now->mean_density = urlua_density_scale(sim) * 3 * now->survey.m_over_r3 / sim->flow.four_pi_G;
  now->zoom_density = now->mean_density;
  now->compactness = now->survey.compactness;
  locate_compactness(&sim->flow, now->survey.compactness_cell, &now->compactness,
                     &now->compactness_radius);
  now->compactness_radius *= sim->progress.L;
}

static urlua_geometry geometry(const urlua_sim *sim, ptrdiff_t i) {
  const urlua_flow *flow = &sim->flow;
  const double m = flow->rows[POLAR_MASS][i], G = sqrt(1 - 2 * m * flow->mesh.inv_r[i]);
  return (urlua_geometry){.r = flow->mesh.r[i],
                          .dr = flow->mesh.width[i],
                          .m = m,
                          .alpha = 1 / G * sim->readings.lapse * flow->X[i],
                          .G = G};
}

const urlua_slicing urlua_slicing_polar = {.name = "polar",
                                           .self_similar = true,
                                           .record = "a",
                                           .least = -1,
                                           .needs = needs,
                                           .solve = solve,
                                           .explain = explain,
                                           .begin_stage = begin_stage,
                                           .lapse = lapse,
                                           .read = read,
                                           .geometry = geometry,
                                           .residual = urlua_polar_residual,
                                           .regrid = urlua_polar_regrid};
