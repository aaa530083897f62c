/* Integration along y: from the centre for a first guess, and outward from the sonic point. */
#include "css.h"

#include <math.h>
#include <string.h>

/* The sonic point is a saddle here, so shots that miss it do so on two distinct sides. */
#define SEED_K 0.25
enum { SEED_NODES = 16 };

static void runge_kutta(double k, double y, double h, const double *from, double *to) {
  static const double at[] = {0, 0.5, 0.5, 1}, weight[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  double slope[CSS_FIELDS] = {0}, trial[CSS_FIELDS], sum[CSS_FIELDS] = {0};
  for (int stage = 0; stage < 4; stage++) {
    for (int f = 0; f < CSS_FIELDS; f++)
      trial[f] = from[f] + at[stage] * h * slope[f];
    css_slopes(k, y + at[stage] * h, trial, slope);
    for (int f = 0; f < CSS_FIELDS; f++)
      sum[f] += weight[stage] * slope[f];
  }
  for (int f = 0; f < CSS_FIELDS; f++)
    to[f] = from[f] + h * sum[f];
}

static void advance_track(double k, css_track *track, double h) {
  const int last = track->points++ - 1;
  runge_kutta(k, track->y[last], h, track->u[last], track->u[last + 1]);
  track->y[last + 1] = track->y[last] + h;
}

void css_track_at(double k, const css_track *track, double y, double *value) {
  int low = 0, high = track->points - 1;
  while (low < high) {
    const int middle = (low + high + 1) / 2;
    if (track->y[middle] <= y)
      low = middle;
    else
      high = middle - 1;
  }
  runge_kutta(k, track->y[low], fmax(0, y - track->y[low]), track->u[low], value);
}

static double excess_at(double k, const css_track *track, int point) {
  return css_sonic_excess(k, track->y[point], track->u[point], NULL) / sqrt(k);
}

/* Shoots from a central density w until the flow is all but sonic. A shot that misses the saddle
 * arrives with an infinite slope; returns that slope's sign. */
static bool shoot(double k, double w, css_track *track) {
  track->points = 1;
  track->y[0] = 1e-4 * k / w;
  css_centre(k, w, track->u[0]);
  double stride = 0.3, excess = -1, slope[CSS_FIELDS];
  while (excess < -3e-3 && stride > 1e-12 && track->points < MAX_TRACK) {
    advance_track(k, track, stride * track->y[track->points - 1]);
    const double next = excess_at(k, track, track->points - 1);
    if (fabs(next - excess) < -0.4 * excess) {
      excess = next;
    } else {
      track->points--;
      stride /= 2;
    }
  }
  css_slopes(k, track->y[track->points - 1], track->u[track->points - 1], slope);
  return slope[CSS_ETA] > 0;
}

/* Tries the shot as a guess for collocation, and accepts the solution whose v turns positive once:
 * the collapsing Friedmann universe has no such zero. */
static bool polish(css_solution *s, css_workspace *work) {
  const css_track *track = &work->track;
  *s = (css_solution){.k = SEED_K, .y_sonic = track->y[track->points - 1], .nodes = SEED_NODES};
  for (int j = 0; j < s->nodes; j++) {
    double value[CSS_FIELDS];
    css_track_at(s->k, track, s->y_sonic * css_stretch(s->k, css_node(s->nodes, j), NULL), value);
    for (int f = 0; f < CSS_FIELDS; f++)
      s->u[f][j] = value[f];
  }
  if (!css_newton(s, work))
    return false;
  int zeros = 0;
  for (int j = 1; j < s->nodes; j++)
    zeros += (s->u[CSS_ETA][j] > 0) != (s->u[CSS_ETA][j - 1] > 0);
  return zeros == 1;
}

/* Raises the central density from the Friedmann value, and bisects wherever the shots change side.
 */
bool css_seed(css_solution *s, css_workspace *work) {
  const double friedmann = 2 / (3 * (1 + SEED_K) * (1 + SEED_K));
  bool before = shoot(SEED_K, friedmann, &work->track);
  for (int i = 1; i < 30; i++) {
    double high = friedmann * pow(1.4, i), low = high / 1.4;
    const bool side = shoot(SEED_K, high, &work->track);
    if (side != before) {
      for (int halving = 0; halving < 10; halving++) {
        const double middle = sqrt(low * high);
        *(shoot(SEED_K, middle, &work->track) == side ? &high : &low) = middle;
      }
      if (polish(s, work))
        return true;
    }
    before = side;
  }
  return false;
}

/* The polynomial carries the solution just past the sonic point, where the equations are regular
 * again. The track ends at 30 sonic radii, or where v or the lapse runs away. */
void css_extend(const css_solution *s, css_track *track) {
  const double xi = 1 + 2.0 / (s->nodes * s->nodes);
  track->points = 1;
  track->y[0] = s->y_sonic * css_stretch(s->k, xi, NULL);
  css_interpolate(s, xi, track->u[0]);
  while (track->points < MAX_TRACK) {
    const double y = track->y[track->points - 1], *u = track->u[track->points - 1];
    double slope[CSS_FIELDS];
    if (y > 900 * s->y_sonic || !(fabs(u[CSS_ETA]) * sqrt(y) < 5))
      break;
    css_slopes(s->k, y, u, slope);
    const double pace = 1 / y + fabs(slope[CSS_W]) + 2 * sqrt(y) * fabs(slope[CSS_ETA]);
    advance_track(s->k, track, 0.01 * fmin(y - s->y_sonic, 1 / pace));
  }
}
