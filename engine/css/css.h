/* What the parts of the self-similar solver share. */
#ifndef URLUA_CSS_H
#define URLUA_CSS_H

#include "equations.h"
#include "support/error.h"

enum { MAX_NODES = 64, MAX_UNKNOWNS = CSS_FIELDS * MAX_NODES + 1, MAX_TRACK = 4096 };

/* Values at the Chebyshev nodes xi of [0, 1], where y = y_sonic css_stretch(k, xi). A polynomial is
 * analytic at both ends, and that alone picks the solution: no root is chosen at the sonic point.
 */
typedef struct {
  double k, y_sonic;
  int nodes;
  double u[CSS_FIELDS][MAX_NODES];
} css_solution;

/* A solution of the ordinary differential equations, at increasing y. */
typedef struct {
  int points;
  double y[MAX_TRACK], u[MAX_TRACK][CSS_FIELDS];
} css_track;

/* Matrices are column-major, as LAPACK wants them. */
typedef struct {
  double A[MAX_UNKNOWNS * MAX_UNKNOWNS], B[MAX_UNKNOWNS * MAX_UNKNOWNS];
  double residual[MAX_UNKNOWNS];
  int pivots[MAX_UNKNOWNS];
  css_track track;
} css_workspace;

/* chebyshev.c */
double css_node(int nodes, int j);
/* y / y_sonic and its derivative; and the inverse. Nodes crowd into a soft fluid's small core. */
double css_stretch(double k, double xi, double *derivative);
double css_unstretch(double k, double fraction);
double css_differentiation(int nodes, int i, int j);
void css_interpolate(const css_solution *s, double xi, double *value);
css_solution css_resample(const css_solution *s, int nodes);

/* collocation.c */
/* Fills in the Jacobian A, the matrix B of the rates, and the residual. The last row and column
 * belong to the sonic condition and to ln y_sonic. */
void css_assemble(const css_solution *s, css_workspace *work);
bool css_newton(css_solution *s, css_workspace *work);
bool css_continue(css_solution *s, double k, css_workspace *work);

/* shooting.c */
bool css_seed(css_solution *s, css_workspace *work);
void css_extend(const css_solution *s, css_track *track);
void css_track_at(double k, const css_track *track, double y, double *value);

/* mode.c */
bool css_find_kappa(const css_solution *s, css_workspace *work, double *kappa);
bool css_refine_mode(const css_solution *s, css_workspace *work, double *kappa, css_solution *mode);

#endif
