/* Refining the grid of the finite-volume scheme. */
#include "budget.h"
#include "create.h"
#include "edit.h"
#include "history.h"
#include "options.h"
#include "readings.h"

#include "slicing/slicing.h"
#include "state/grid.h"
#include "support/error.h"
#include "support/lanes.h"

#include "scheme/limiter/minmod.h"

/* The centre of volume, at which a linear profile equals its average, and the volume itself. */
static double centroid(bool spherical, double a, double b, double *volume) {
  const double shape = spherical ? urlua_cubes_over_difference(a, b) / 3 : 1;
  *volume = (b - a) * shape;
  return spherical ? 0.25 * (a + b) * (a * a + b * b) / shape : 0.5 * (a + b);
}

static double cell_centroid(const urlua_flow *flow, ptrdiff_t i) {
  double volume;
  return centroid(flow->spherical, flow->mesh.face[i], flow->mesh.face[i + 1], &volume);
}

/* The limited slope of f in cell i. The end cells get none, as at an extremum. */
static double slope(const urlua_flow *flow, const double *f, ptrdiff_t i) {
  if (i == 0 || i == flow->mesh.cells - 1)
    return 0;
  const double here = cell_centroid(flow, i);
  return limiter_minmod((f[i] - f[i - 1]) / (here - cell_centroid(flow, i - 1)),
                        (f[i + 1] - f[i]) / (cell_centroid(flow, i + 1) - here));
}

/* Integrates the old linear profiles over each new cell, which conserves the integral of f. */
static void remap(const urlua_flow *old, const double *f, const urlua_flow *new, double *result) {
  const double *from = old->mesh.face, *to = new->mesh.face;
  for (ptrdiff_t j = 0, i = 0; j < new->mesh.cells; j++) {
    while (i + 1 < old->mesh.cells && from[i + 1] <= to[j])
      i++;
    double sum = 0, whole = 0;
    for (ptrdiff_t k = i; k < old->mesh.cells && from[k] < to[j + 1]; k++) {
      double volume;
      double at =
          centroid(old->spherical, fmax(from[k], to[j]), fmin(from[k + 1], to[j + 1]), &volume);
      sum += volume * (f[k] + slope(old, f, k) * (at - cell_centroid(old, k)));
      whole += volume;
    }
    result[j] = from[i] == to[j] && from[i + 1] == to[j + 1] ? f[i] : sum / whole;
  }
}

/* Gives `sim` the grid and the cells of `next`, if they have a metric. Frees the one left over. */
static bool take_over(urlua_sim *sim, urlua_sim *next, urlua_error *error) {
  const bool done = urlua_sim_survey(next, error);
  if (done) {
    const urlua_sim old = *sim;
    *sim = *next;
    *next = old;
    sim->progress.samples = 0; /* no interpolation across two grids */
    urlua_record_step(sim);
  }
  urlua_sim_free(next);
  return done;
}

bool urlua_sim_regrid(urlua_sim *sim, urlua_error *error) {
  if (sim->config.grid == GRID_ZOOM)
    return urlua_fail(error, URLUA_INVALID, "a zoom grid contracts by itself and has no regrid");
  if (sim->flow.high_order)
    return urlua_fail(error, URLUA_INVALID, "regridding needs the paper scheme");
  if (sim->progress.regrids >= MAX_REGRIDS)
    return urlua_fail(error, URLUA_UNPHYSICAL,
                      "rho outgrew the grid at r = 0, t = %.17g: the limit is %d regriddings",
                      sim->progress.t, MAX_REGRIDS);
  if (!urlua_sim_settle(sim, error))
    return false;
  urlua_sim *next = urlua_sim_heir(sim, &sim->config, (int)sim->progress.regrids + 1, error);
  if (!next)
    return false;
  for (int c = 0; c < sim->flow.eos.kind->components; c++)
    remap(&sim->flow, sim->state.q[c], &next->flow, next->state.q[c]);
  if (sim->slicing->regrid)
    sim->slicing->regrid(sim, next, remap);
  return take_over(sim, next, error);
}

/* The zoned grid with the same central spacing and the same edge, logarithmic nearly all the way.
 */
static bool zoned_config(const urlua_sim *sim, urlua_config *config, urlua_error *error) {
  const urlua_mesh *mesh = &sim->flow.mesh;
  const double edge = sim->progress.L * mesh->face[mesh->cells];
  urlua_option options[16] = {{"scheme", "paper", 0},
                              {"grid", "zoned", 0},
                              {"to", NULL, edge},
                              {"spacing", NULL, sim->progress.L * mesh->width[0]},
                              {"outer_spacing", NULL, edge}};
  static const char *const kept[] = {"Gamma", "eos",   "gravity", "slicing",
                                     "floor", "lapse", "outer"};
  size_t count = 5;
  for (size_t i = 0; urlua_sim_option(sim, i, &options[count]); i++)
    for (size_t k = 0; k < sizeof kept / sizeof kept[0]; k++)
      if (strcmp(options[count].name, kept[k]) == 0) {
        count++;
        break;
      }
  return urlua_config_parse(config, options, count, error);
}

bool urlua_sim_rezone(urlua_sim *sim, urlua_error *error) {
  urlua_config config;
  if (sim->config.grid != GRID_ZOOM)
    return urlua_fail(error, URLUA_INVALID, "only a zoom grid can be rezoned");
  if (!urlua_sim_settle(sim, error) || !zoned_config(sim, &config, error))
    return false;
  urlua_sim *next = urlua_sim_heir(sim, &config, 0, error);
  if (!next)
    return false;
  next->progress.L = urlua_grid_unit(&config);
  urlua_set_moment(next, 0, next->progress.L);
  urlua_flow old = sim->flow;
  old.mesh.face = sim->spare[0].q[Q_PI];
  for (ptrdiff_t i = 0; i <= old.mesh.cells; i++)
    old.mesh.face[i] = sim->flow.mesh.face[i] * sim->progress.L / next->progress.L;
  const int components = old.eos.kind->components;
  for (int c = 0; c < components; c++)
    remap(&old, sim->state.q[c], &next->flow, next->state.q[c]);
  /* Point values are not quite averages. One factor mends that, and changes the unit too. */
  const double energy = urlua_mass(sim) / urlua_mass(next);
  const double particles = components > Q_D ? urlua_rest_mass(sim) / urlua_rest_mass(next) : 1;
  for (int c = 0; c < components; c++)
    for (ptrdiff_t i = 0; i < next->flow.mesh.cells; i++)
      next->state.q[c][i] *= c == Q_D ? particles : energy;
  return take_over(sim, next, error);
}
