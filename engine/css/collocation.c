/* The critical solution between the centre and the sonic point, by Newton's method. */
#include "css.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

static void assemble_node(const css_solution *s, int i, css_workspace *work) {
  const int n = s->nodes, size = CSS_FIELDS * n + 1;
  double stretch, row[MAX_NODES], value[CSS_FIELDS], slope[CSS_FIELDS] = {0};
  const double y = s->y_sonic * css_stretch(s->k, css_node(n, i), &stretch);
  row[i] = 0;
  for (int j = 0; j < n; j++)
    if (j != i) {
      row[j] = css_differentiation(n, i, j) / (s->y_sonic * stretch);
      row[i] -= row[j];
      for (int f = 0; f < CSS_FIELDS; f++)
        slope[f] += row[j] * (s->u[f][j] - s->u[f][i]);
    }
  for (int f = 0; f < CSS_FIELDS; f++)
    value[f] = s->u[f][i];
  css_linearisation at;
  css_linearise(s->k, y, value, slope, &at);
  for (int e = 0; e < CSS_FIELDS; e++) {
    const int equation = e * n + i;
    double by_scale = y * at.by_y[e];
    for (int f = 0; f < CSS_FIELDS; f++) {
      for (int j = 0; j < n; j++)
        work->A[(f * n + j) * size + equation] = at.by_slope[e][f] * row[j];
      work->A[(f * n + i) * size + equation] += at.by_value[e][f];
      work->B[(f * n + i) * size + equation] = at.by_rate[e][f];
      by_scale -= at.by_slope[e][f] * slope[f];
    }
    work->A[(size - 1) * size + equation] = by_scale;
    work->residual[equation] = at.residual[e];
  }
}

void css_assemble(const css_solution *s, css_workspace *work) {
  const int n = s->nodes, size = CSS_FIELDS * n + 1;
  memset(work->A, 0, sizeof(double) * size * size);
  memset(work->B, 0, sizeof(double) * size * size);
  for (int i = 0; i < n; i++)
    assemble_node(s, i, work);
  double value[CSS_FIELDS], gradient[CSS_FIELDS + 1];
  for (int f = 0; f < CSS_FIELDS; f++)
    value[f] = s->u[f][n - 1];
  work->residual[size - 1] = css_sonic_excess(s->k, s->y_sonic, value, gradient);
  for (int f = 0; f < CSS_FIELDS; f++)
    work->A[(f * n + n - 1) * size + size - 1] = gradient[f];
  work->A[size * size - 1] = s->y_sonic * gradient[CSS_FIELDS];
}

/* Convergence is quadratic, so the step that falls below the tolerance leaves only round-off. */
bool css_newton(css_solution *s, css_workspace *work) {
  const int n = s->nodes, size = CSS_FIELDS * n + 1;
  for (int iteration = 0; iteration < 10; iteration++) {
    css_assemble(s, work);
    if (LAPACKE_dgesv(LAPACK_COL_MAJOR, size, 1, work->A, size, work->pivots, work->residual, size))
      return false;
    double change = fabs(work->residual[size - 1]);
    s->y_sonic *= exp(-work->residual[size - 1]);
    for (int f = 0; f < CSS_FIELDS; f++)
      for (int j = 0; j < n; j++) {
        change += fabs(work->residual[f * n + j]) / (n * (1 + fabs(s->u[f][j])));
        s->u[f][j] -= work->residual[f * n + j];
      }
    if (!(change < 1))
      return false;
    if (change < 1e-8)
      return true;
  }
  return false;
}

/* The solution at k on the line through two others, in the variables ln k and ln y_sonic. */
static css_solution predict(const css_solution *older, const css_solution *s, double k) {
  const double reach = older->k == s->k ? 0 : log(k / s->k) / log(s->k / older->k);
  css_solution next = *s;
  next.k = k;
  next.y_sonic *= pow(s->y_sonic / older->y_sonic, reach);
  for (int f = 0; f < CSS_FIELDS; f++)
    for (int j = 0; j < s->nodes; j++)
      next.u[f][j] += reach * (s->u[f][j] - older->u[f][j]);
  return next;
}

/* Follows the solution to another k, in steps short enough that it cannot change branch. */
bool css_continue(css_solution *s, double k, css_workspace *work) {
  css_solution older = *s;
  double step = 0.02;
  while (s->k != k) {
    const double remaining = log(k / s->k);
    step = fmin(step, 0.03 / fmax(s->k, 0.1));
    css_solution next =
        predict(&older, s, fabs(remaining) <= step ? k : s->k * exp(copysign(step, remaining)));
    if (css_newton(&next, work)) {
      older = *s;
      *s = next;
      step *= 2;
    } else {
      step /= 4;
    }
    if (step < 1e-6)
      return false;
  }
  return true;
}
