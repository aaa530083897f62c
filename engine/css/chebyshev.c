/* Polynomials in barycentric form, on Chebyshev nodes. */
#include "css.h"

#include "support/elementary.h"

#include <math.h>

double css_node(int nodes, int j) {
  const double s = sin(0.5 * URLUA_PI * j / (nodes - 1));
  return s * s;
}

static double steepness(double k) { return 0.25 + 3.5 * (1 - k) * (1 - k); }

double css_stretch(double k, double xi, double *derivative) {
  const double b = steepness(k);
  if (derivative)
    *derivative = b * exp(b * xi) / expm1(b);
  return expm1(b * xi) / expm1(b);
}

double css_unstretch(double k, double fraction) {
  return log1p(fraction * expm1(steepness(k))) / steepness(k);
}

static double weight(int nodes, int j) {
  return (j % 2 ? -1 : 1) * (j == 0 || j == nodes - 1 ? 0.5 : 1);
}

/* An off-diagonal entry of d/dxi. The difference of the nodes is formed without cancellation. */
double css_differentiation(int nodes, int i, int j) {
  const double angle = 0.5 * URLUA_PI / (nodes - 1);
  return weight(nodes, j) / weight(nodes, i) / (sin(angle * (i + j)) * sin(angle * (i - j)));
}

void css_interpolate(const css_solution *s, double xi, double *value) {
  double sum = 0;
  for (int f = 0; f < CSS_FIELDS; f++)
    value[f] = 0;
  for (int j = 0; j < s->nodes; j++) {
    const double distance = xi - css_node(s->nodes, j);
    const double term = weight(s->nodes, j) / (fabs(distance) < 1e-100 ? 1e-100 : distance);
    sum += term;
    for (int f = 0; f < CSS_FIELDS; f++)
      value[f] += term * s->u[f][j];
  }
  for (int f = 0; f < CSS_FIELDS; f++)
    value[f] /= sum;
}

css_solution css_resample(const css_solution *s, int nodes) {
  css_solution result = {.k = s->k, .y_sonic = s->y_sonic, .nodes = nodes};
  for (int j = 0; j < nodes; j++) {
    double value[CSS_FIELDS];
    css_interpolate(s, css_node(nodes, j), value);
    for (int f = 0; f < CSS_FIELDS; f++)
      result.u[f][j] = value[f];
  }
  return result;
}
