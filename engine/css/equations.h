/* The equations of a nearly self-similar flow; docs/self-similar.md states them. */
#ifndef URLUA_CSS_EQUATIONS_H
#define URLUA_CSS_EQUATIONS_H

/* The unknowns are smooth functions of y = z^2, regular at the centre. */
enum {
  CSS_B,   /* (a^2 - 1) / z^2 */
  CSS_M,   /* ln(a / alpha) */
  CSS_W,   /* ln(4 pi a^2 rho (T* - T)^2) */
  CSS_ETA, /* artanh(v) / z */
  CSS_FIELDS
};

/* The residual at a point, and its derivatives with respect to the unknowns, their slopes d/dy,
 * their rates d/ds, and y. */
typedef struct {
  double residual[CSS_FIELDS];
  double by_value[CSS_FIELDS][CSS_FIELDS], by_slope[CSS_FIELDS][CSS_FIELDS];
  double by_rate[CSS_FIELDS][CSS_FIELDS], by_y[CSS_FIELDS];
} css_linearisation;

void css_linearise(double k, double y, const double *value, const double *slope,
                   css_linearisation *result);
/* d/dy of the stationary solution, away from the centre and the sonic point. */
void css_slopes(double k, double y, const double *value, double *slope);
/* The flow's speed through the lines of constant z, less the speed of sound. `gradient` may be
 * NULL; it has an entry for each unknown, then one for y. */
double css_sonic_excess(double k, double y, const double *value, double *gradient);
/* The solution at the centre, given its density there. */
void css_centre(double k, double w, double *value);

#endif
