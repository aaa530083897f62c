/* Creating, copying and freeing simulations. */
#include "sim.h"

#include "grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *urlua_version(void) { return URLUA_VERSION; }

enum { LINE = 8, MAX_ARRAYS = 48, PAGE = 512 }; /* LINE and PAGE count doubles */

typedef struct {
  double **slot[MAX_ARRAYS];
  size_t count;
} array_list;

static void want(array_list *list, double **slot, bool needed) {
  if (needed)
    list->slot[list->count++] = slot;
}

static void list_arrays(urlua_sim *sim, array_list *list) {
  urlua_flow *flow = &sim->flow;
  urlua_mesh *mesh = &flow->mesh;
  const bool gas = urlua_sim_is_gas(sim);
  double **geometry[] = {&mesh->face,      &mesh->r,          &mesh->inv_r,  &mesh->width,
                         &mesh->inv_width, &mesh->inv_volume, &mesh->inv_gap};
  for (size_t i = 0; i < sizeof geometry / sizeof geometry[0]; i++)
    want(list, geometry[i], true);
  for (int c = 0; c < Q_COUNT; c++) {
    bool used = c == Q_A ? sim->config.constraint == CONSTRAINT_MOMENTUM : c != Q_D || gas;
    want(list, &sim->state.q[c], used);
    want(list, &sim->spare[0].q[c], used);
    want(list, &sim->spare[1].q[c], used);
    want(list, &sim->sum.q[c], used && sim->config.integrator == INTEGRATOR_RK4);
  }
  for (int c = 0; c < MAX_FLUID; c++)
    want(list, &flow->primitive[c], gas);
  want(list, &flow->force, flow->gravity || (flow->spherical && flow->high_order));
  want(list, &flow->a_rate, sim->config.constraint == CONSTRAINT_MOMENTUM);
  want(list, &flow->X, flow->gravity);
  want(list, &flow->m, flow->gravity);
  want(list, &flow->a, flow->gravity && gas);
}

/* One block holds them all. Each array starts on a cache line, at its own offset within a page, so
 * that walking them together does not thrash one set of the cache. */
static bool allocate_arrays(urlua_sim *sim, urlua_error *error) {
  array_list list = {.count = 0};
  list_arrays(sim, &list);
  size_t lines = ((size_t)sim->flow.mesh.cells + 2 * (size_t)PAD) / LINE + 2;
  while (lines * LINE > PAGE && lines % (PAGE / LINE) != 5)
    lines++;
  const size_t stride = lines * LINE, scratch = (size_t)TILE_ROWS * TILE_ROW;
  sim->memory = urlua_allocate((list.count * stride + scratch + LINE) * sizeof(double), error);
  if (!sim->memory)
    return false;
  double *start = sim->memory;
  start += LINE - (uintptr_t)start / sizeof(double) % LINE;
  sim->flow.scratch = start;
  for (size_t i = 0; i < list.count; i++)
    *list.slot[i] = start + scratch + i * stride + PAD;
  return true;
}

static urlua_flow describe_flow(const urlua_config *c, ptrdiff_t cells) {
  const bool sphere = c->geometry == GEOMETRY_SPHERICAL;
  return (urlua_flow){
      .eos = {c->Gamma - 1, sqrt(c->Gamma - 1)},
      .spherical = sphere,
      .curved_wall = {sphere && c->from > 0 && c->boundary[INNER] == BOUNDARY_REFLECTING,
                      sphere && c->boundary[OUTER] == BOUNDARY_REFLECTING},
      .gravity = c->gravity,
      .high_order = c->scheme == SCHEME_ZOOM,
      .periodic = c->boundary[INNER] == BOUNDARY_PERIODIC,
      .uniform = c->grid == GRID_UNIFORM,
      .zooms = c->grid == GRID_ZOOM,
      .flux = c->flux,
      .limiter = c->limiter,
      .mesh.cells = cells};
}

urlua_sim *urlua_sim_allocate(const urlua_config *config, int regrids, urlua_error *error) {
  double cells = urlua_grid_cells(config, regrids);
  if (!(cells <= URLUA_MAX_CELLS)) {
    urlua_error_set(error, URLUA_INVALID, "the grid would have %.0f cells; the limit is %d", cells,
                    URLUA_MAX_CELLS);
    return NULL;
  }
  urlua_sim *sim = urlua_allocate(sizeof *sim, error);
  if (!sim)
    return NULL;
  sim->config = *config;
  sim->flow = describe_flow(config, (ptrdiff_t)cells);
  sim->progress =
      (urlua_progress){.L = urlua_grid_unit(config), .density_unit = 1, .regrids = regrids};
  if (!urlua_sim_use_simd(sim, getenv("URLUA_SIMD"), error) || !allocate_arrays(sim, error)) {
    urlua_sim_free(sim);
    return NULL;
  }
  urlua_grid_build(config, regrids, &sim->flow.mesh);
  return sim;
}

urlua_sim *urlua_sim_new(const urlua_option *options, size_t count, urlua_error *error) {
  urlua_config config;
  if (!urlua_config_parse(&config, options, count, error))
    return NULL;
  return urlua_sim_allocate(&config, 0, error);
}

void urlua_sim_free(urlua_sim *sim) {
  if (sim)
    free(sim->memory);
  free(sim);
}

urlua_sim *urlua_sim_successor(const urlua_sim *sim, int regrids, urlua_error *error) {
  urlua_sim *next = urlua_sim_allocate(&sim->config, regrids, error);
  if (!next)
    return NULL;
  next->progress = sim->progress;
  next->progress.regrids = regrids;
  next->flow.four_pi_G = sim->flow.four_pi_G;
  next->kernels = sim->kernels;
  next->simd = sim->simd;
  urlua_sim_set_boundary(next, sim->boundary, sim->boundary_context);
  return next;
}

urlua_sim *urlua_sim_copy(urlua_sim *sim, urlua_error *error) {
  if (!urlua_sim_settle(sim, error))
    return NULL;
  urlua_sim *copy = urlua_sim_successor(sim, (int)sim->progress.regrids, error);
  if (!copy)
    return NULL;
  for (int c = 0; c < Q_COUNT; c++)
    if (sim->state.q[c])
      memcpy(copy->state.q[c], sim->state.q[c], urlua_sim_cells(sim) * sizeof(double));
  (void)urlua_sim_survey(copy, NULL); /* the original passed it */
  return copy;
}

bool urlua_sim_option(const urlua_sim *sim, size_t index, urlua_option *option) {
  return urlua_config_option(&sim->config, index, option);
}

size_t urlua_sim_cells(const urlua_sim *sim) { return (size_t)sim->flow.mesh.cells; }

void urlua_sim_set_boundary(urlua_sim *sim, urlua_boundary boundary, void *context) {
  sim->boundary = boundary;
  sim->boundary_context = context;
}
