/* No gravity: flat spacetime. */
#include "slicing/slicing.h"

static urlua_needs needs(const urlua_config *c) {
  return (urlua_needs){.weighted = MAX_FLUID,
                       .rows = c->geometry == GEOMETRY_SPHERICAL && c->scheme == SCHEME_ZOOM};
}

static bool solve(urlua_sim *sim, urlua_error *error) {
  (void)sim;
  (void)error;
  return true;
}

static urlua_stage_view begin_stage(urlua_sim *sim, urlua_stage *stage) {
  (void)sim;
  stage->lapse = 1;
  return (urlua_stage_view){.clock = 1, .G = 1};
}

static double lapse(const urlua_sim *sim) {
  (void)sim;
  return 1;
}

static void read(const urlua_sim *sim, urlua_readings *readings) {
  (void)sim;
  readings->pace = readings->clock = 1;
}

static urlua_geometry geometry(const urlua_sim *sim, ptrdiff_t cell) {
  const urlua_mesh *mesh = &sim->flow.mesh;
  return (urlua_geometry){.r = mesh->r[cell], .dr = mesh->width[cell], .alpha = 1, .G = 1};
}

const urlua_slicing urlua_slicing_none = {.name = "none",
                                          .self_similar = true,
                                          .needs = needs,
                                          .solve = solve,
                                          .begin_stage = begin_stage,
                                          .lapse = lapse,
                                          .read = read,
                                          .geometry = geometry};
