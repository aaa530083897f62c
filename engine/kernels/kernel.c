/* The update loops. The build compiles this file once for each vector width and equation of state,
 * and names each result with URLUA_KERNELS. */
#include "kernel.h"

#include "elementary.h"
#include "fluid.h"
#include "gravity.h"
#include "parts.h"
#include "stencils.h"
#include "tile.h"

#include "flux_exact.h"
#include "flux_hlle.h"
#include "flux_marquina.h"
#include "flux_roe.h"

#include "limiter_minmod.h"

#include "limiter_constant.h"
#include "limiter_mc.h"
#include "limiter_vanleer.h"

/* The passes, each built on those before it. */
// clang-format off
#include "reconstruct_linear.h"
#include "reconstruct_weno.h"
#include "faces.h"
#include "positivity.h"
#include "update.h"
#include "metric.h"
#include "derive.h"
// clang-format on

enum { MAX_STREAMS = 32, CELLS_IN_CACHE = 10000 };

/* Every array that a stage touches. There are too many for the hardware to foresee. */
static void list_streams(const urlua_flow *flow, const urlua_stage *stage, const double **list) {
  const urlua_mesh *mesh = &flow->mesh;
  const double *derived[] = {flow->X, flow->m, flow->a, flow->force};
  const double *radial[] = {mesh->face, mesh->r, mesh->inv_r, mesh->width};
  *list++ = mesh->inv_volume;
  *list++ = mesh->inv_width;
  for (size_t i = 0; i < sizeof derived / sizeof derived[0]; i++)
    if (derived[i])
      *list++ = derived[i];
  for (size_t i = 0; flow->spherical && i < sizeof radial / sizeof radial[0]; i++)
    *list++ = radial[i];
  for (int c = 0; c < NQ; c++) {
    *list++ = stage->from.q[c];
    *list++ = stage->to.q[c];
    if (URLUA_GAS)
      *list++ = flow->primitive[c];
    if (!stage->first)
      *list++ = stage->base.q[c];
    if (stage->sum.q[c])
      *list++ = stage->sum.q[c];
  }
  *list = NULL;
}

/* The derivation runs one tile behind the update: it needs new cells ahead of it, and overwrites
 * what the update reads behind it. So a stage streams through memory once. */
static void advance(const urlua_flow *flow, const urlua_stage *stage, urlua_tally *tally) {
  derivation d = derivation_start();
  const bool large = flow->mesh.cells > CELLS_IN_CACHE;
  const double *streams[MAX_STREAMS];
  if (large)
    list_streams(flow, stage, streams);
  ptrdiff_t first = 0;
  for (; first < flow->mesh.cells; first += TILE) {
    tile t = tile_at(flow, first);
    t.ahead = large && first + 2 * TILE <= flow->mesh.cells ? streams : NULL;
    compute_fluxes(flow, stage, &t, tally);
    compute_rates(flow, stage, &t, tally);
    update_cells(flow, stage, &t, tally);
    if (first > 0)
      derive_tile(flow, &stage->to, first - TILE, stage->last, &d, tally);
  }
  derive_tile(flow, &stage->to, first - TILE, stage->last, &d, tally);
  derivation_finish(&d, tally);
}

static void survey(const urlua_flow *flow, const urlua_state *state, urlua_tally *tally) {
  derivation d = derivation_start();
  for (ptrdiff_t first = 0; first < flow->mesh.cells; first += TILE)
    derive_tile(flow, state, first, true, &d, tally);
  derivation_finish(&d, tally);
}

static fluid fluid_of(urlua_eos eos, const double *values) {
  tuple q = {0};
  for (int c = 0; c < NQ; c++)
    q.at[c] = splat(values[c]);
  return fluid_recover(eos, q);
}

static void first_lanes(tuple t, double *values) {
  for (int c = 0; c < NQ; c++)
    values[c] = lane(t.at[c], 0);
}

static void conserve_point(urlua_eos eos, const urlua_point *p, double *q) {
  vec density = splat(URLUA_GAS ? p->rho0 : p->rho);
  first_lanes(fluid_from_primitive(eos, density, splat(p->P), splat(p->u)).q, q);
}

static void recover_point(urlua_eos eos, const double *q, urlua_point *p) {
  fluid f = fluid_of(eos, q);
  const double below_light = 1 - 0x1p-53;
  *p = (urlua_point){.rho = lane(f.rho, 0), .rho0 = lane(f.rho0, 0), .P = lane(f.P, 0)};
  p->v = lane(vmax(splat(-below_light), vmin(splat(below_light), f.v)), 0);
  p->W = 1 / sqrt(lane(f.vp * f.vm, 0));
  p->u = lane(f.v, 0) * p->W;
  p->W = p->W > 1 ? p->W : 1;
}

#define POINT_FLUX_ROW(name) flux_##name,

static void flux_point(urlua_eos eos, int flux, const double *left, const double *right,
                       double *result) {
  static const flux_function fluxes[] = {URLUA_FLUXES(POINT_FLUX_ROW)};
  fluid l = fluid_of(eos, left), r = fluid_of(eos, right);
  first_lanes(fluxes[flux](eos, &l, &r, splat(1), splat(0)), result);
}

const urlua_kernels URLUA_KERNELS = {advance, survey, conserve_point, recover_point, flux_point};
