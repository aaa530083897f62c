/* The two running integrals from the origin: the mass m, and ln X. Both are summed cell by cell in
 * one fixed order, which no vector width changes. Rows are indexed as in scheme/tile.h. */

/* Leaves m at the centres of the cells [lo, hi) in q->increment. With cell averages it is exact. */
INLINE void integrate_mass(const urlua_flow *flow, const urlua_state *state, const quadrature *q,
                           ptrdiff_t lo, ptrdiff_t hi, double before) {
  const double *Pi = state->q[Q_PI] + q->first, *Phi = state->q[Q_PHI] + q->first;
  const double *r = flow->mesh.r + q->first, *width = flow->mesh.width + q->first;
  const double *face = flow->mesh.face + q->first;
  const double weight = 0.5 * flow->four_pi_G;
  double *g = q->integrand, *dm = q->increment;
  if (flow->high_order) {
    ptrdiff_t end = index_min(hi + 2, q->cells);
    for (ptrdiff_t i = q->first ? lo - 3 : 0; i < end; i += LANES)
      store(g + i, weight * (load(Pi + i) + load(Phi + i)) * square(load(r + i)) * load(width + i));
    extend_integrand(q, end, 1);
    for (ptrdiff_t i = lo; i < hi; i += LANES)
      store(dm + i, interval_integral(g + i));
    if (q->first == 0)
      dm[0] *= 0.5;
  } else {
    for (ptrdiff_t i = lo; i < hi; i += LANES) {
      vec inner = load(r + i - 1), edge = load(face + i), outer = load(r + i);
      vec below = (edge - inner) * (edge * (edge + inner) + inner * inner);
      vec above = (outer - edge) * (edge * (edge + outer) + outer * outer);
      store(dm + i, (weight / 3) * ((load(Pi + i - 1) + load(Phi + i - 1)) * below +
                                    (load(Pi + i) + load(Phi + i)) * above));
    }
    if (q->first == 0)
      dm[0] = (weight / 3) * (Pi[0] + Phi[0]) * (r[0] * r[0] * r[0]);
  }
  running_sum(dm, lo, hi, before);
}

/* Leaves ln X at the centres of the cells [0, count) in q->increment. The integrand, per cell, is
 * known up to `end`. The constant of integration is of no account. */
INLINE void integrate_slicing(const urlua_flow *flow, const quadrature *q, ptrdiff_t count,
                              ptrdiff_t end, double before) {
  const double *g = q->integrand;
  double *step = q->increment;
  extend_integrand(q, end, -1);
  if (flow->high_order)
    for (ptrdiff_t i = 0; i < count; i += LANES)
      store(step + i, interval_integral(g + i));
  else
    for (ptrdiff_t i = 0; i < count; i += LANES)
      store(step + i, 0.5 * (load(g + i - 1) + load(g + i)));
  running_sum(step, 0, count, before);
}
