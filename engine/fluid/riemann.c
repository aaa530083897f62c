/* Rapidities add, so each wave is described in the rest frame of the fluid ahead of it, as a
 * function of y, the logarithm of the pressure behind it. After Smoller & Temple (1993) and Marti &
 * Mueller (1994). Everything is written for the wave that faces left; the other is its mirror. */
#include "riemann.h"

#include "urlua.h"

#include <math.h>

/* Across a weaker shock the isentrope is right to round-off, and the jump conditions are not. */
#define WEAK_SHOCK 1e-5
/* A gas whose pressure falls by more e-folds than this has opened a vacuum. */
#define VACUUM_DEPTH 400.0

typedef urlua_wave_side side;
typedef urlua_wave_behind behind;

static behind along_isentrope(const side *s, double y) {
  return s->eos.kind->waves->isentrope(s, y);
}

static behind across_shock(const side *s, double y) {
  const urlua_waves *waves = s->eos.kind->waves;
  const double jump = s->P * urlua_expm1(y - s->y), P = s->P + jump;
  const urlua_wave_jump j = waves->shock(s, P, jump);
  const double recoil = urlua_asinh(sqrt(jump / (j.after + P) * (j.rise / (j.before + s->P))));
  return (behind){j.density, P, recoil,
                  urlua_rapidity(sqrt(jump / j.rise * ((j.after + s->P) / (j.before + P))))};
}

static behind wave(const side *s, double y) {
  return y - s->y > WEAK_SHOCK ? across_shock(s, y) : along_isentrope(s, y);
}

/* The root of an increasing function in [low, high], by regula falsi with the Illinois rule. */
typedef double (*increasing)(const void *context, double y);

static double root(increasing f, const void *context, double low, double high) {
  double below = f(context, low), above = f(context, high), y = below >= 0 ? low : high;
  for (int iteration = 0, last = 0; iteration < 200 && below < 0 && above > 0; iteration++) {
    const double previous = y;
    y = isfinite(above - below) ? low - below * (high - low) / (above - below) : 0.5 * (low + high);
    const double value = f(context, y);
    if (value == 0 || fabs(y - previous) <= 0x1p-51 * fmax(1, fabs(y)))
      break;
    if (value < 0) {
      above *= last < 0 ? 0.5 : 1;
      low = y;
      below = value;
    } else {
      below *= last > 0 ? 0.5 : 1;
      high = y;
      above = value;
    }
    last = value < 0 ? -1 : 1;
  }
  return y;
}

/* Positive where the pressure is too high for the two sides to move together. */
static double mismatch(const void *context, double y) {
  const side *s = context;
  return (wave(&s[0], y).recoil + wave(&s[1], y).recoil) - (s[0].eta + s[1].eta);
}

/* ln P between the waves, or -INFINITY for a vacuum. */
static double middle_pressure(const side *s) {
  double low = fmin(s[0].y, s[1].y), high = fmax(s[0].y, s[1].y), reach = 0.25;
  const double deepest = low - VACUUM_DEPTH;
  while (mismatch(s, low) > 0) {
    if (low < deepest)
      return -INFINITY;
    high = low;
    low -= reach;
    reach *= 2;
  }
  while (mismatch(s, high) < 0 && reach < 1e3) {
    low = high;
    high += reach;
    reach *= 2;
  }
  return root(mismatch, s, low, high);
}

typedef struct {
  const side *s;
  double ray;
} fan;

/* How far the ray lies behind the characteristic at y. */
static double ray_offset(const void *context, double y) {
  const fan *f = context;
  behind b = along_isentrope(f->s, y);
  return f->ray - (f->s->eta - b.recoil - b.speed);
}

/* The state on a ray, given as a rapidity, that lies on this side of the contact. */
static urlua_riemann_state sample_side(const side *s, double y, double ray) {
  behind b = wave(s, y);
  const fan f = {s, ray};
  if (y - s->y > WEAK_SHOCK) {
    if (ray < s->eta - b.speed)
      b = (behind){s->density, s->P, 0, 0};
  } else if (!(ray_offset(&f, s->y) > 0)) {
    b = (behind){s->density, s->P, 0, 0};
  } else if (y < s->y && ray_offset(&f, y) < 0) {
    b = along_isentrope(s, root(ray_offset, &f, fmax(y, s->y - VACUUM_DEPTH), s->y));
  }
  return (urlua_riemann_state){b.density, b.P, urlua_sinh(s->eta - b.recoil)};
}

urlua_riemann_state urlua_riemann_sample(urlua_eos eos, urlua_riemann_state left,
                                         urlua_riemann_state right, double xi) {
  if (xi <= -1 || (left.density == right.density && left.P == right.P && left.u == right.u) ||
      !(left.P > 0 && right.P > 0 && isfinite(left.u + right.u)))
    return left;
  if (xi >= 1)
    return right;
  /* Pressures are measured from their geometric mean, where y has its finest spacing. */
  const double half = 0.5 * (urlua_log(left.P) - urlua_log(right.P)), ray = urlua_atanh(xi);
  const side s[2] = {{eos, left.density, left.P, half, urlua_asinh(left.u)},
                     {eos, right.density, right.P, -half, -urlua_asinh(right.u)}};
  const double y = middle_pressure(s);
  const double contact =
      0.5 * ((s[0].eta - wave(&s[0], y).recoil) - (s[1].eta - wave(&s[1], y).recoil));
  urlua_riemann_state at =
      ray <= contact ? sample_side(&s[0], y, ray) : sample_side(&s[1], y, -ray);
  at.u = ray <= contact ? at.u : -at.u;
  if (at.density == 0 || at.P == 0)
    at = (urlua_riemann_state){0, 0, urlua_sinh(ray)};
  return at;
}
