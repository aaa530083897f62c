/* Rapidities add, so each wave is described in the rest frame of the fluid ahead of it, as a
 * function of y, the logarithm of the pressure behind it. After Smoller & Temple (1993) and Marti &
 * Mueller (1994). Everything is written for the wave that faces left; the other is its mirror. */
#include "riemann.h"

#include "elementary.h"
#include "sim.h"

#include <math.h>

/* Across a weaker shock the isentrope is right to round-off, and the jump conditions are not. */
#define WEAK_SHOCK 1e-5
/* A gas whose pressure falls by more e-folds than this has opened a vacuum. */
#define VACUUM_DEPTH 400.0

typedef struct {
  urlua_eos eos;
  bool gas;
  double density, P, y, eta;
} side;

typedef struct {
  double density, P;
  double recoil; /* the rapidity that the fluid loses */
  double speed;  /* of the shock or of sound: the rapidity, relative to the fluid ahead or here */
} behind;

static double energy(const side *s, double density, double P) {
  return s->gas ? density + P / s->eos.k : density;
}

/* h - 1 */
static double heat(const side *s, double density, double P) {
  return (1 + s->eos.k) * P / (s->eos.k * density);
}

static double rapidity(double v) { return v < 1 ? urlua_atanh(v) : INFINITY; }

static behind along_isentrope(const side *s, double y) {
  const double k = s->eos.k, drop = y - s->y, ratio = urlua_exp(drop);
  if (!s->gas)
    return (behind){s->density * ratio, s->P * ratio, s->eos.c / (1 + k) * drop,
                    rapidity(s->eos.c)};
  const double density = s->density * urlua_exp(drop / (1 + k));
  const double x0 = heat(s, s->density, s->P), x = x0 * urlua_exp(drop * k / (1 + k));
  const double recoil = 2 / s->eos.c * (urlua_asinh(sqrt(x)) - urlua_asinh(sqrt(x0)));
  return (behind){density, s->P * ratio, recoil, rapidity(sqrt(k * x / (1 + x)))};
}

/* The density behind a shock, from the Taub adiabat. */
static double shocked_density(const side *s, double P, double jump) {
  const double k = s->eos.k;
  if (!s->gas)
    return P / k;
  const double x0 = heat(s, s->density, s->P), b = k * jump / ((1 + k) * P);
  const double c = x0 * (2 + x0) + jump * (1 + x0) / s->density;
  const double x = 2 * c / ((2 - b) + sqrt((2 - b) * (2 - b) + 4 * (1 - b) * c));
  return (1 + k) * P / (k * x);
}

static behind across_shock(const side *s, double y) {
  const double jump = s->P * urlua_expm1(y - s->y), P = s->P + jump;
  const double density = shocked_density(s, P, jump);
  const double e0 = energy(s, s->density, s->P), e = energy(s, density, P);
  const double rise = s->gas ? e - e0 : jump / s->eos.k;
  const double recoil = urlua_asinh(sqrt(jump / (e + P) * (rise / (e0 + s->P))));
  return (behind){density, P, recoil, rapidity(sqrt(jump / rise * ((e + s->P) / (e0 + P))))};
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

urlua_riemann_state urlua_riemann_sample(urlua_eos eos, bool gas, urlua_riemann_state left,
                                         urlua_riemann_state right, double xi) {
  if (xi <= -1 || (left.density == right.density && left.P == right.P && left.u == right.u) ||
      !(left.P > 0 && right.P > 0 && isfinite(left.u + right.u)))
    return left;
  if (xi >= 1)
    return right;
  /* Pressures are measured from their geometric mean, where y has its finest spacing. */
  const double half = 0.5 * (urlua_log(left.P) - urlua_log(right.P)), ray = urlua_atanh(xi);
  const side s[2] = {{eos, gas, left.density, left.P, half, urlua_asinh(left.u)},
                     {eos, gas, right.density, right.P, -half, -urlua_asinh(right.u)}};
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

bool urlua_riemann_solve(double Gamma, bool ideal_gas, urlua_fluid left, urlua_fluid right,
                         double xi, urlua_fluid *result, urlua_error *error) {
  if (!urlua_check_Gamma(Gamma, error))
    return false;
  const urlua_eos eos = {Gamma - 1, sqrt(Gamma - 1)};
  urlua_point l, r;
  if (!urlua_fluid_check(eos, ideal_gas, &left, "on the left", &l, error) ||
      !urlua_fluid_check(eos, ideal_gas, &right, "on the right", &r, error))
    return false;
  const urlua_riemann_state a = {ideal_gas ? l.rho0 : l.rho, l.P, l.u};
  const urlua_riemann_state b = {ideal_gas ? r.rho0 : r.rho, r.P, r.u};
  if (!(a.density > 0 && a.P > 0 && b.density > 0 && b.P > 0))
    return urlua_fail(error, URLUA_INVALID, "both sides need a positive density and pressure");
  if (isnan(xi))
    return urlua_fail(error, URLUA_INVALID, "x / t is NaN");
  const urlua_riemann_state at = urlua_riemann_sample(eos, ideal_gas, a, b, xi);
  const double rho = ideal_gas ? at.density + at.P / eos.k : at.density;
  *result = (urlua_fluid){.rho = rho,
                          .tau = rho + (rho + at.P) * at.u * at.u,
                          .rho0 = ideal_gas ? at.density : 0,
                          .P = at.P,
                          .v = at.u / sqrt(1 + at.u * at.u),
                          .u = at.u};
  return true;
}
