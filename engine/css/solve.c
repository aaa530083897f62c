/* The public calls of the self-similar solver. */
#include "css.h"

#include <math.h>
#include <stdlib.h>

#define SETTLED 1e-11
enum { FIRST_NODES = 28, MORE_NODES = 9 };

struct urlua_css {
  css_solution solution, mode;
  css_track exterior;
  urlua_css_summary summary;
};

static void values_at(const urlua_css *css, double y, double *value) {
  const css_solution *s = &css->solution;
  if (y <= css->exterior.y[0])
    css_interpolate(s, css_unstretch(s->k, y / s->y_sonic), value);
  else
    css_track_at(s->k, &css->exterior, y, value);
}

static urlua_css_point point_at(const urlua_css *css, double z) {
  double u[CSS_FIELDS];
  values_at(css, z * z, u);
  const double a2 = 1 + z * z * u[CSS_B];
  return (urlua_css_point){z, sqrt(a2), sqrt(a2) * exp(-u[CSS_M]), tanh(z * u[CSS_ETA]),
                           exp(u[CSS_W]) / a2};
}

bool urlua_css_at(const urlua_css *css, double z, urlua_css_point *point) {
  if (!(z >= 0 && z <= css->summary.z_max))
    return false;
  *point = point_at(css, z);
  return true;
}

bool urlua_css_mode_at(const urlua_css *css, double z, double *ln_rho, double *v) {
  const css_solution *s = &css->solution;
  if (!(z >= 0 && z <= css->summary.sonic.z))
    return false;
  const urlua_css_point at = point_at(css, z);
  double mode[CSS_FIELDS];
  css_interpolate(&css->mode, css_unstretch(s->k, z * z / s->y_sonic), mode);
  *ln_rho = mode[CSS_W] - z * z * mode[CSS_B] / (at.a * at.a);
  *v = z * mode[CSS_ETA] * (1 - at.v * at.v);
  return true;
}

static double a_of(urlua_css_point p) { return p.a; }
static double shell_density_of(urlua_css_point p) { return p.z * p.z * p.density; }
static double infall_of(urlua_css_point p) { return -p.v; }

/* The first maximum out from the centre: a walk to bracket it, then golden sections. */
static double first_maximum(const urlua_css *css, double (*f)(urlua_css_point)) {
  const double step = css->summary.sonic.z / 200, golden = 0.3819660112501051;
  double high = step;
  while (high + step < css->summary.z_max && f(point_at(css, high)) > f(point_at(css, high - step)))
    high += step;
  double low = fmax(0, high - 2 * step);
  for (int i = 0; i < 40; i++) {
    const double left = low + golden * (high - low), right = high - golden * (high - low);
    if (f(point_at(css, left)) < f(point_at(css, right)))
      low = left;
    else
      high = right;
  }
  return f(point_at(css, 0.5 * (low + high)));
}

static void summarise(urlua_css *css) {
  urlua_css_summary *summary = &css->summary;
  css_extend(&css->solution, &css->exterior);
  summary->z_max = sqrt(css->exterior.y[css->exterior.points - 1]);
  summary->centre = point_at(css, 0);
  summary->sonic = point_at(css, sqrt(css->solution.y_sonic));
  summary->max_a = first_maximum(css, a_of);
  summary->max_4pi_r2_rho = first_maximum(css, shell_density_of);
  summary->min_v = -first_maximum(css, infall_of);
}

/* Refines until kappa stops moving. The error is the last change, and no less
 * than the round-off that all resolutions share. */
static bool compute(urlua_css *css, double k, css_workspace *work) {
  css_solution *s = &css->solution;
  double kappa, error = INFINITY;
  if (!css_seed(s, work) || !css_continue(s, k, work) || !css_find_kappa(s, work, &kappa))
    return false;
  for (int nodes = FIRST_NODES; nodes <= MAX_NODES && error > SETTLED; nodes += MORE_NODES) {
    const double before = kappa;
    *s = css_resample(s, nodes);
    if (!css_newton(s, work) || !css_refine_mode(s, work, &kappa, &css->mode))
      return false;
    error = nodes > FIRST_NODES ? fabs(1 / kappa - 1 / before) : INFINITY;
  }
  css->summary =
      (urlua_css_summary){.kappa = kappa, .exponent = 1 / kappa, .error = error + SETTLED};
  summarise(css);
  return true;
}

urlua_css *urlua_css_solve(double Gamma, urlua_error *error) {
  if (!(Gamma >= 1.0001 && Gamma <= 2)) {
    urlua_error_set(error, URLUA_INVALID,
                    "Gamma must lie in [1.0001, 2] for the self-similar solution, not %.15g",
                    Gamma);
    return NULL;
  }
  urlua_css *css = urlua_allocate(sizeof *css, error);
  css_workspace *work = css ? urlua_allocate(sizeof *work, error) : NULL;
  const bool done =
      work && (compute(css, Gamma - 1, work) ||
               urlua_fail(error, URLUA_UNPHYSICAL,
                          "the self-similar solution did not converge at Gamma = %.15g", Gamma));
  free(work);
  if (done)
    return css;
  free(css);
  return NULL;
}

void urlua_css_free(urlua_css *css) { free(css); }

const urlua_css_summary *urlua_css_describe(const urlua_css *css) { return &css->summary; }
