/* The readings taken after every step, and the records kept of them. */
#include "sim.h"

#include <math.h>
#include <string.h>

/* An even function at the origin, from its values in the first three cells. */
static double at_origin(const double *f) { return (150 * f[0] - 25 * f[1] + 3 * f[2]) / 128; }

double urlua_lapse_factor(const urlua_sim *sim) {
  const urlua_flow *flow = &sim->flow;
  if (!flow->gravity)
    return 1;
  if (sim->config.lapse == LAPSE_CENTRE)
    return 1 / at_origin(flow->X);
  /* alpha a = X / (1 - 2m/r) is 1 at the last face. */
  double alpha_a[2];
  for (int depth = 0; depth < 2; depth++) {
    ptrdiff_t i = flow->mesh.cells - 1 - depth;
    alpha_a[depth] = flow->X[i] / (1 - 2 * flow->m[i] * flow->mesh.inv_r[i]);
  }
  return sqrt(alpha_a[1] / alpha_a[0]) / alpha_a[0];
}

static double central_density(const urlua_sim *sim) {
  const bool origin = sim->flow.spherical && !(sim->config.from > 0);
  double q[MAX_FLUID], rho[3] = {0};
  for (int i = 0; i < (origin ? 3 : 1); i++) {
    urlua_point point;
    urlua_sim_cell(sim, i, q, &point);
    rho[i] = point.rho;
  }
  return origin ? fmax(at_origin(rho), 0.5 * rho[0]) : rho[0];
}

/* The top of the parabola through the most compact cell and its neighbours. */
static void locate_compactness(const urlua_flow *flow, ptrdiff_t i, double *value, double *r) {
  const urlua_mesh *mesh = &flow->mesh;
  const double *m = flow->m, *x = mesh->r;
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

void urlua_take_readings(urlua_sim *sim, const urlua_tally *tally) {
  const double scale = urlua_sim_density_scale(sim);
  urlua_readings *now = &sim->readings;
  *now = (urlua_readings){.central_density = scale * central_density(sim),
                          .max_W = 1 / sqrt(tally->inv_W2),
                          .lapse = urlua_lapse_factor(sim)};
  now->survey = *tally;
  if (sim->flow.gravity) {
    now->mean_density = scale * 3 * tally->m_over_r3 / sim->flow.four_pi_G;
    now->compactness = tally->compactness;
    locate_compactness(&sim->flow, tally->compactness_cell, &now->compactness,
                       &now->compactness_radius);
    now->compactness_radius *= sim->progress.L;
  }
}

bool urlua_sim_survey(urlua_sim *sim, urlua_error *error) {
  urlua_tally tally = {.not_finite = false};
  sim->kernels->survey(&sim->flow, &sim->state, &tally);
  if (tally.compactness >= 1) {
    ptrdiff_t i = 0;
    while (i < tally.compactness_cell && 2 * sim->flow.m[i] < sim->flow.mesh.r[i])
      i++;
    return urlua_fail(error, URLUA_INVALID,
                      "the data hold a black hole already: 2m/r >= 1 at r = %.10g",
                      sim->progress.L * sim->flow.mesh.r[i]);
  }
  sim->phase = PHASE_READY;
  urlua_take_readings(sim, &tally);
  return true;
}

/* The maximum of the quartic through the history, whose middle sample is the highest. Uneven steps
 * or a kink make the quartic meaningless, and then the sample stands. */
static double interpolated_peak(const urlua_sample *history) {
  const double middle = history[2].central_density, unit = history[2].dt;
  double t[HISTORY] = {0}, c[HISTORY];
  for (int i = 0; i < HISTORY; i++) {
    if (i + 1 < HISTORY && !(history[i].dt > 0.2 * unit && history[i].dt < 5 * unit))
      return middle;
    t[i] = i ? t[i - 1] + history[i - 1].dt / unit : 0;
    c[i] = history[i].central_density / middle;
  }
  for (int order = 1; order < HISTORY; order++)
    for (int i = HISTORY - 1; i >= order; i--)
      c[i] = (c[i] - c[i - 1]) / (t[i] - t[i - order]);
  double at = t[2], value = 1;
  for (int iteration = 0; iteration < 6; iteration++) {
    double slope = 0, curve = 0;
    value = c[HISTORY - 1];
    for (int i = HISTORY - 2; i >= 0; i--) {
      curve = curve * (at - t[i]) + 2 * slope;
      slope = slope * (at - t[i]) + value;
      value = value * (at - t[i]) + c[i];
    }
    at -= slope / curve;
    if (!(curve < 0 && at > t[1] && at < t[3]))
      return middle;
  }
  return middle * value;
}

void urlua_record_step(urlua_sim *sim) {
  urlua_progress *p = &sim->progress;
  const urlua_readings *now = &sim->readings;
  urlua_sample *h = p->history;
  memmove(h + 1, h, (HISTORY - 1) * sizeof *h);
  h[0] = (urlua_sample){p->dt, now->central_density, now->compactness, now->compactness_radius};
  p->samples += p->samples < HISTORY;
  p->peak_mean_density = fmax(p->peak_mean_density, now->mean_density);
  p->peak_central_density = fmax(p->peak_central_density, now->central_density);
  if (p->samples == HISTORY && h[2].central_density > h[1].central_density &&
      h[2].central_density >= h[3].central_density)
    p->peak_central_density = fmax(p->peak_central_density, interpolated_peak(h));
}

void urlua_record_restart(urlua_sim *sim) {
  sim->progress.samples = 0;
  sim->progress.peak_central_density = sim->progress.peak_mean_density = 0;
  urlua_record_step(sim);
}

bool urlua_sim_history(const urlua_sim *sim, size_t age, urlua_sample *sample) {
  if (age >= (size_t)sim->progress.samples)
    return false;
  *sample = sim->progress.history[age];
  return true;
}
