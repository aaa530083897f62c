/* Derivatives are taken by a complex step, which is exact to round-off, so each equation is written
 * once. */
#include "equations.h"

#include <complex.h>
#include <math.h>

#define STEP 1e-40

typedef double complex number;

/* Everything that the residual depends on, so that one loop can vary each in turn. */
enum { VALUE = 0, SLOPE = CSS_FIELDS, RATE = 2 * CSS_FIELDS, Y = 3 * CSS_FIELDS, ARGUMENTS };

/* To first order in the step, which is all that counts, and far cheaper than the complex functions.
 */
static number lift(number x, double value, double slope) { return value + slope * cimag(x) * I; }
static number root(number x) { return lift(x, sqrt(creal(x)), 0.5 / sqrt(creal(x))); }
static number inverse(number x) { return conj(x) * (1 / (creal(x) * creal(x))); }
static number exponential(number x) { return lift(x, 1, 1) * exp(creal(x)); }
static number tangent(number x) {
  const double value = tanh(creal(x));
  return lift(x, value, 1 - value * value);
}

/* v / z */
static number reduced_velocity(number y, number h) {
  const number eta2 = y * h * h;
  if (fabs(creal(eta2)) < 1e-4)
    return h * (1 - eta2 * (1.0 / 3 - eta2 * (2.0 / 15 - eta2 * 17 / 315)));
  const number z = root(y);
  return tangent(z * h) * inverse(z);
}

/* The costly functions of a point. They depend on neither the slopes nor the rates. */
typedef struct {
  number M, w, v;
} functions;

static functions functions_at(const number *x) {
  return (functions){exponential(x[CSS_M]), exponential(x[CSS_W]),
                     reduced_velocity(x[Y], x[CSS_ETA])};
}

/* Each equation is divided by its leading power of z, so that it still says something at z = 0.
 * There the slicing condition gives way to alpha = 1. */
static void residual(double k, const number *x, const functions *at, number *r) {
  const number y = x[Y], *u = x + VALUE, *du = x + SLOPE, *dot = x + RATE;
  const number b = u[CSS_B], B = y * b, M = at->M, w = at->w, v = at->v, v2 = y * v * v;
  const number dl = 2 + 2 * y * du[CSS_W], deta = u[CSS_ETA] + 2 * y * du[CSS_ETA];
  const double Gamma = 1 + k;
  r[0] = 2 * b + 2 * y * du[CSS_B] - (1 + B) * (2 * w * (1 + k * v2) * inverse(1 - v2) - b);
  r[1] = creal(y) == 0 ? u[CSS_M] : 2 * du[CSS_M] + b - (1 - k) * w;
  r[2] = (M + v) * dl + Gamma * (1 + y * M * v) * deta +
         M * (dot[CSS_W] + Gamma * y * v * dot[CSS_ETA]) -
         v * ((1 - k) * y * w - 2 * k - (3 + k) * B / 2);
  r[3] = k * (2 * du[CSS_W] + M * v * dl) + Gamma * (M + v) * deta +
         M * (k * v * dot[CSS_W] + Gamma * dot[CSS_ETA]) - k * (1 - k) * w + (1 + 3 * k) * b / 2;
}

static void gather(double y, const double *value, const double *slope, number *x) {
  for (int f = 0; f < CSS_FIELDS; f++) {
    x[VALUE + f] = value[f];
    x[SLOPE + f] = slope ? slope[f] : 0;
    x[RATE + f] = 0;
  }
  x[Y] = y;
}

static void vary(double k, number *x, const functions *unvaried, int argument, number *r) {
  x[argument] += STEP * I;
  const functions at = argument >= SLOPE && argument < Y ? *unvaried : functions_at(x);
  residual(k, x, &at, r);
  x[argument] = creal(x[argument]);
}

void css_linearise(double k, double y, const double *value, const double *slope,
                   css_linearisation *result) {
  number x[ARGUMENTS], r[CSS_FIELDS];
  gather(y, value, slope, x);
  const functions at = functions_at(x);
  for (int argument = 0; argument < ARGUMENTS; argument++) {
    double(*block)[CSS_FIELDS] = argument < SLOPE  ? result->by_value
                                 : argument < RATE ? result->by_slope
                                                   : result->by_rate;
    vary(k, x, &at, argument, r);
    for (int e = 0; e < CSS_FIELDS; e++) {
      result->residual[e] = creal(r[e]);
      *(argument == Y ? &result->by_y[e] : &block[e][argument % CSS_FIELDS]) = cimag(r[e]) / STEP;
    }
  }
}

/* The residual is linear in the slopes. The metric's two equations each hold one slope of their
 * own, so those can be varied along with the others; the fluid's are a pair. */
void css_slopes(double k, double y, const double *value, double *slope) {
  number x[ARGUMENTS], by_w[CSS_FIELDS], by_eta[CSS_FIELDS];
  gather(y, value, 0, x);
  const functions at = functions_at(x);
  x[SLOPE + CSS_B] = x[SLOPE + CSS_M] = STEP * I;
  vary(k, x, &at, SLOPE + CSS_W, by_w);
  vary(k, x, &at, SLOPE + CSS_ETA, by_eta);
  slope[CSS_B] = -STEP * creal(by_w[0]) / cimag(by_w[0]);
  slope[CSS_M] = -STEP * creal(by_w[1]) / cimag(by_w[1]);
  const double a = cimag(by_w[2]) / STEP, b = cimag(by_eta[2]) / STEP, e = creal(by_w[2]);
  const double c = cimag(by_w[3]) / STEP, d = cimag(by_eta[3]) / STEP, f = creal(by_w[3]);
  slope[CSS_W] = (b * f - d * e) / (a * d - b * c);
  slope[CSS_ETA] = (c * e - a * f) / (a * d - b * c);
}

static number sonic_excess(double k, const number *x) {
  const number M = exponential(x[CSS_M]), v = reduced_velocity(x[Y], x[CSS_ETA]);
  return root(x[Y]) * (M + v) / (1 + x[Y] * M * v) - sqrt(k);
}

double css_sonic_excess(double k, double y, const double *value, double *gradient) {
  number x[ARGUMENTS];
  gather(y, value, 0, x);
  for (int f = 0; gradient && f <= CSS_FIELDS; f++) {
    const int argument = f < CSS_FIELDS ? VALUE + f : Y;
    x[argument] += STEP * I;
    gradient[f] = cimag(sonic_excess(k, x)) / STEP;
    x[argument] = creal(x[argument]);
  }
  return creal(sonic_excess(k, x));
}

void css_centre(double k, double w, double *value) {
  value[CSS_B] = 2 * w / 3;
  value[CSS_M] = 0;
  value[CSS_W] = log(w);
  value[CSS_ETA] = -2 / (3 * (1 + k));
}
