/* Reading and writing the fields, in true units. */
#include "edit.h"
#include "step.h"

#include "slicing/slicing.h"
#include "state/cells.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

/* Programs hold these numbers, so new fields go at the end. */
enum {
  R,
  DR,
  RHO,
  V,
  W,
  U,
  P,
  TAU,
  S,
  PI,
  PHI,
  A,
  ALPHA,
  M,
  RHO0,
  D,
  RESIDUAL,
  EXPANSION_OUT,
  EXPANSION_IN,
  OWN /* the slicings' own follow */,
  FIELDS = OWN + 4
};

static const char *const names[FIELDS] = {"r",
                                          "dr",
                                          "rho",
                                          "v",
                                          "W",
                                          "u",
                                          "P",
                                          "tau",
                                          "S",
                                          "Pi",
                                          "Phi",
                                          "a",
                                          "alpha",
                                          "m",
                                          "rho0",
                                          "D",
                                          "residual",
                                          "expansion_out",
                                          "expansion_in",
                                          "psi",
                                          "shift",
                                          "shear",
                                          "r_isotropic"};

const char *urlua_field_name(int field) {
  return field >= 0 && field < FIELDS ? names[field] : NULL;
}

int urlua_field_find(const char *name) {
  for (int field = 0; field < FIELDS; field++)
    if (strcmp(names[field], name) == 0)
      return field;
  return -1;
}

static double fluid_value(const urlua_sim *sim, int field, ptrdiff_t i) {
  const double scale = urlua_density_scale(sim);
  double q[MAX_FLUID] = {0};
  urlua_point p;
  urlua_state_cell(sim, &sim->state, i, q, &p);
  const double values[FIELDS] = {[RHO] = scale * p.rho,
                                 [V] = p.v,
                                 [W] = p.W,
                                 [U] = p.u,
                                 [P] = scale * p.P,
                                 [TAU] = scale * 0.5 * (q[Q_PI] + q[Q_PHI]),
                                 [S] = scale * 0.5 * (q[Q_PI] - q[Q_PHI]),
                                 [PI] = scale * q[Q_PI],
                                 [PHI] = scale * q[Q_PHI],
                                 [RHO0] = scale * p.rho0,
                                 [D] = scale * q[Q_D]};
  return values[field];
}

static double metric_value(const urlua_sim *sim, int field, ptrdiff_t i) {
  const urlua_geometry g = sim->slicing->geometry(sim, i);
  const double L = sim->progress.L;
  if (field == EXPANSION_OUT || field == EXPANSION_IN)
    return 2 * (field == EXPANSION_OUT ? g.U + g.G : g.U - g.G) / (L * g.r);
  if (field >= OWN)
    return sim->slicing->field(sim, names[field], i);
  if (field == R || field == DR)
    return L * (field == R ? g.r : g.dr);
  return field == M ? L * g.m : field == A ? 1 / g.G : g.alpha;
}

static bool read_residual(urlua_sim *sim, size_t first, size_t count, double *values,
                          urlua_error *error) {
  double *residual = sim->spare[1].q[Q_PI];
  if (!sim->slicing->residual)
    return urlua_fail(error, URLUA_INVALID, "without gravity there is no constraint residual");
  if (!sim->slicing->residual(sim, urlua_sim_probe, residual, error))
    return false;
  for (size_t i = 0; i < count; i++)
    values[i] = residual[first + i];
  return true;
}

static bool has_own(const urlua_slicing *slicing, const char *name) {
  for (const char *const *own = slicing->fields; own && *own; own++)
    if (strcmp(*own, name) == 0)
      return true;
  return false;
}

static bool check_access(urlua_sim *sim, int field, size_t first, size_t count,
                         urlua_error *error) {
  const size_t cells = urlua_sim_cells(sim);
  if (!urlua_field_name(field))
    return urlua_fail(error, URLUA_INVALID, "there is no field number %d", field);
  if (first > cells || count > cells - first)
    return urlua_fail(error, URLUA_INVALID, "the grid has only %zu cells", cells);
  if ((field == RHO0 || field == D) && !urlua_eos_has_particles(sim->flow.eos))
    return urlua_fail(error, URLUA_INVALID, "only an ideal gas has the field %s", names[field]);
  if (field >= OWN && !has_own(sim->slicing, names[field]))
    return urlua_fail(error, URLUA_INVALID, "this slicing has no field %s", names[field]);
  return field == R || field == DR || sim->phase != PHASE_EMPTY || urlua_sim_settle(sim, error);
}

bool urlua_sim_read(urlua_sim *sim, int field, size_t first, size_t count, double *values,
                    urlua_error *error) {
  const bool metric = field == A || field == ALPHA || field == M || field >= RESIDUAL;
  if (!check_access(sim, field, first, count, error) || (metric && !urlua_sim_settle(sim, error)))
    return false;
  if (field == RESIDUAL)
    return read_residual(sim, first, count, values, error);
  const bool geometric = metric || field == R || field == DR;
  for (size_t n = 0; n < count; n++)
    values[n] = (geometric ? metric_value : fluid_value)(sim, field, (ptrdiff_t)(first + n));
  return true;
}

/* A primitive variable changes with the other primitives held; a conserved one with its partner. */
static bool edited_primitive(const urlua_sim *sim, int field, ptrdiff_t i, double value, double *q,
                             urlua_error *error) {
  urlua_fluid fluid = {.u = field == U ? value : field == V ? 0 : fluid_value(sim, U, i)};
  fluid.v = field == V ? value : 0;
  const urlua_point now = {.rho = fluid_value(sim, RHO, i),
                           .rho0 = fluid_value(sim, RHO0, i),
                           .P = fluid_value(sim, P, i)};
  const char *name = field == U || field == V ? NULL : names[field];
  if (!sim->flow.eos.kind->edit(sim->flow.eos, &now, name, value, &fluid))
    return urlua_fail(error, URLUA_INVALID, "the field %s is read-only", name);
  urlua_point point;
  if (!urlua_fluid_check_at(sim, &fluid, metric_value(sim, R, i), &point, error))
    return false;
  (void)urlua_point_to_stored(sim, sim->progress.L, &point, q);
  return true;
}

static void edit_conserved(int field, double value, double *q) {
  double tau = field == TAU ? value : 0.5 * (q[Q_PI] + q[Q_PHI]);
  double momentum = field == S ? value : 0.5 * (q[Q_PI] - q[Q_PHI]);
  if (field == TAU || field == S) {
    q[Q_PI] = tau + momentum;
    q[Q_PHI] = tau - momentum;
  } else {
    q[field == PI ? Q_PI : field == PHI ? Q_PHI : Q_D] = value;
  }
}

static bool physical(const urlua_eos_kind *kind, const double *q) {
  for (int c = 0; c < kind->components; c++)
    if (!(q[c] >= 1e-100 && q[c] <= 1e100))
      return false;
  return !kind->physical || kind->physical(q);
}

bool urlua_sim_write(urlua_sim *sim, int field, size_t cell, double value, urlua_error *error) {
  if (!check_access(sim, field, cell, 1, error))
    return false;
  const char *frozen = sim->slicing->frozen ? sim->slicing->frozen(sim) : NULL;
  if (frozen)
    return urlua_fail(error, URLUA_INVALID, "fields cannot be written %s", frozen);
  const ptrdiff_t i = (ptrdiff_t)cell;
  const bool conserved = field == TAU || field == S || field == PI || field == PHI || field == D;
  double q[MAX_FLUID] = {0};
  urlua_point point;
  urlua_state_cell(sim, &sim->state, i, q, &point);
  if (conserved)
    edit_conserved(field, value / urlua_density_scale(sim), q);
  else if (!edited_primitive(sim, field, i, value, q, error))
    return false;
  if (!physical(sim->flow.eos.kind, q))
    return urlua_fail(error, URLUA_INVALID, "%s = %.15g gives no physical state at r = %.10g",
                      names[field], value, metric_value(sim, R, i));
  urlua_sim_edit(sim, i, q);
  return true;
}
