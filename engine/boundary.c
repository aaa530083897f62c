/* The ghost cells beyond each end of the grid. */
#include "sim.h"

#include <math.h>

/* The positivity limiter's halo reaches past a periodic end too. */
static ptrdiff_t ghost_count(const urlua_flow *flow) {
  return (flow->high_order ? STENCIL : 2) + (flow->periodic ? LIMITER_SWEEPS : 0);
}

/* The cell `depth` in from one end; a negative depth is a ghost. */
static ptrdiff_t from_end(const urlua_flow *flow, int side, ptrdiff_t depth) {
  return side == INNER ? depth : flow->mesh.cells - 1 - depth;
}

/* A mirror image reverses the velocity, which swaps Pi and Phi. */
static void copy_cell(const urlua_flow *flow, double *const *q, ptrdiff_t to, ptrdiff_t from,
                      bool mirrored) {
  q[Q_PI][to] = q[mirrored ? Q_PHI : Q_PI][from];
  q[Q_PHI][to] = q[mirrored ? Q_PI : Q_PHI][from];
  if (q[Q_D]) {
    double *const *w = flow->primitive;
    q[Q_D][to] = q[Q_D][from];
    w[0][to] = w[0][from];
    w[1][to] = w[1][from];
    w[2][to] = mirrored ? -w[2][from] : w[2][from];
  }
}

static bool ask_for_cell(urlua_sim *sim, double *const *q, int side, ptrdiff_t cell, double t,
                         double L, urlua_error *error) {
  const urlua_flow *flow = &sim->flow;
  const double r = L * flow->mesh.r[cell];
  urlua_fluid fluid = {0};
  urlua_point point;
  double conserved[MAX_FLUID];
  if (!sim->boundary)
    return urlua_fail(error, URLUA_INVALID, "a boundary of kind \"given\" has no callback");
  if (!sim->boundary(sim->boundary_context, side, t, r, &fluid))
    return urlua_fail(error, URLUA_CALLBACK, "the boundary callback failed at t = %.17g", t);
  if (!urlua_fluid_check_at(sim, &fluid, r, &point, error))
    return false;
  (void)urlua_point_to_stored(sim, L, &point, conserved);
  q[Q_PI][cell] = conserved[Q_PI];
  q[Q_PHI][cell] = conserved[Q_PHI];
  if (q[Q_D]) {
    q[Q_D][cell] = conserved[Q_D] * (flow->a ? flow->a[cell] : 1);
    flow->primitive[0][cell] = point.rho0;
    flow->primitive[1][cell] = point.P;
    flow->primitive[2][cell] = point.u;
  }
  return true;
}

/* A metric function is even at the origin. Beyond the edge its logarithm continues as a line, or
 * for the high-order scheme as a cubic, held to a factor of two a cell. */
static void extend_metric(const urlua_flow *flow, double *f) {
  const ptrdiff_t last = flow->mesh.cells - 1;
  const double before = f[last - 1] / f[last - 2], earlier = f[last - 2] / f[last - 3];
  double ratio = f[last] / f[last - 1], bend = flow->high_order ? ratio / before : 1;
  const double twist = flow->high_order ? bend * earlier / before : 1;
  for (ptrdiff_t g = 1; g <= ghost_count(flow); g++) {
    bend *= twist;
    ratio *= bend;
    f[-g] = f[g - 1];
    f[last + g] = f[last + g - 1] * (ratio > 2 ? 2 : ratio < 0.5 ? 0.5 : ratio);
  }
}

bool urlua_fill_ghosts(urlua_sim *sim, const urlua_state *state, double t, double L,
                       urlua_error *error) {
  const urlua_flow *flow = &sim->flow;
  if (flow->X)
    extend_metric(flow, flow->X);
  if (flow->a)
    extend_metric(flow, flow->a);
  for (int side = INNER; side <= OUTER; side++) {
    const int kind = sim->config.boundary[side];
    for (ptrdiff_t g = 0; g < ghost_count(flow); g++) {
      const ptrdiff_t ghost = from_end(flow, side, -1 - g);
      const ptrdiff_t twin = from_end(flow, kind == BOUNDARY_PERIODIC ? OUTER - side : side,
                                      kind == BOUNDARY_OUTFLOW ? 0 : g);
      if (kind != BOUNDARY_GIVEN)
        copy_cell(flow, state->q, ghost, twin, kind == BOUNDARY_REFLECTING);
      else if (!ask_for_cell(sim, state->q, side, ghost, t, L, error))
        return false;
    }
  }
  return true;
}
