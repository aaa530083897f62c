/* Piecewise-linear reconstruction, for the finite-volume scheme. */

/* Fills the faces lo..hi of one component. Returns whether a face value is not positive. */
INLINE bool reconstruct_linear(const urlua_flow *flow, const tile *t, const double *cells, int c,
                               vec (*limiter)(vec, vec)) {
  const double *u = cells + t->first, *inv_gap = flow->mesh.inv_gap + t->first;
  const double *width = flow->mesh.width + t->first;
  double *left = t->left[c], *right = t->right[c];
  vec least = splat(1);
  for (ptrdiff_t i = t->lo - 1, end = t->hi + 1; i < end; i += LANES) {
    vec here = load(u + i), below = here - load(u + i - 1), above = load(u + i + 1) - here;
    vec rise = !flow->uniform
                   ? 0.5 * load(width + i) *
                         limiter(below * load(inv_gap + i), above * load(inv_gap + i + 1))
                   : 0.5 * limiter(below, above);
    store(right + i, here - rise);
    store(left + i + 1, here + rise);
    least = vmin(here - vabs(rise), least);
  }
  return any(not_less(splat(0), least));
}

/* The slope of `y` against r^2, in which an even function has no extremum at the origin to clip. */
INLINE vec even_slope(const double *r, vec before, vec here, vec after, vec (*limiter)(vec, vec)) {
  vec x = square(load(r)), back = x - square(load(r - 1)), ahead = square(load(r + 1)) - x;
  vmask first = not_less(splat(0), vabs(back)), ghost = not_less(splat(0), vabs(ahead));
  vec below = (here - before) / choose(first, splat(1), back);
  vec above = (after - here) / choose(ghost, splat(1), ahead);
  return limiter(choose(first, above, below), choose(ghost, below, above));
}

/* A gas under gravity. Its density and pressure are reconstructed through their surface powers,
 * which keeps the faces on an isentrope, and so a star's entropy from drifting. */
INLINE void reconstruct_gravitating_gas(const urlua_flow *flow, const tile *t, double *const *cells,
                                        vec (*limiter)(vec, vec)) {
  const double *r = flow->mesh.r + t->first, *face = flow->mesh.face + t->first;
  for (int c = 0; c < Q_D; c++)
    for (ptrdiff_t i = t->lo - 3; i < t->hi + 3; i += LANES)
      store(t->work[c] + i, vlog(load(cells[c] + t->first + i)));
  (void)reconstruct_linear(flow, t, cells[NQ - 1], NQ - 1, limiter);
  for (ptrdiff_t i = t->lo - 1; i < t->hi + 1; i += LANES) {
    const vec surface = surface_weight(t->work, i), x = square(load(r + i));
    for (int c = 0; c < Q_D; c++) {
      const double *u = t->work[c] + i, power = fluid_surface_power(flow->eos, c);
      vec slope = even_slope(r + i, vexp(power * (load(u - 1) - load(u))), splat(1),
                             vexp(power * (load(u + 1) - load(u))), limiter);
      vec inner = vlog(vmax(1 + slope * (square(load(face + i)) - x), splat(0.1))) * (1 / power);
      vec outer =
          vlog(vmax(1 + slope * (square(load(face + i + 1)) - x), splat(0.1))) * (1 / power);
      follow_surface(u, power, surface * vabs(limiter(splat(1), splat(1))), &inner, &outer);
      store(t->right[c] + i, vexp(load(u) + inner));
      store(t->left[c] + i + 1, vexp(load(u) + outer));
    }
    const vec u = load(cells[NQ - 1] + t->first + i);
    double *right = t->right[NQ - 1] + i, *left = t->left[NQ - 1] + i + 1;
    store(right, load(right) + surface * (u - load(right)));
    store(left, load(left) + surface * (u - load(left)));
  }
}

/* Fills every component. Returns whether a density or a pressure is not positive. */
INLINE bool linear_pass(const urlua_flow *flow, const tile *t, double *const *cells,
                        vec (*limiter)(vec, vec)) {
  bool suspect = false;
  if (PARTICLES && flow->X)
    reconstruct_gravitating_gas(flow, t, cells, limiter);
  else
    for (int c = 0; c < NQ; c++)
      suspect |= reconstruct_linear(flow, t, cells[c], c, limiter) && c < Q_D;
  return suspect;
}

#define LINEAR_PASS(name)                                                                          \
  static bool linear_pass_##name(const urlua_flow *flow, const tile *t, double *const *cells) {    \
    return linear_pass(flow, t, cells, limiter_##name);                                            \
  }
URLUA_LIMITERS(LINEAR_PASS)

#define LINEAR_ROW(name) linear_pass_##name,
static bool (*const linear_passes[])(const urlua_flow *, const tile *,
                                     double *const *) = {URLUA_LIMITERS(LINEAR_ROW)};

/* Where a face state is unphysical, both sides fall back to their cells' values. */
static void fall_back_to_constant(const tile *t, double *const *cells, urlua_tally *tally) {
  for (ptrdiff_t i = t->lo; i <= t->hi; i++) {
    if (t->left[0][i] > 0 && t->left[1][i] > 0 && t->right[0][i] > 0 && t->right[1][i] > 0)
      continue;
    for (int c = 0; c < NQ; c++) {
      t->left[c][i] = cells[c][t->first + i - 1];
      t->right[c][i] = cells[c][t->first + i];
    }
    tally->counts.fallbacks += i > 0 && i <= t->count;
  }
}

static void reconstruct_finite_volume(const urlua_flow *flow, const tile *t, double *const *cells,
                                      urlua_tally *tally) {
  if (linear_passes[flow->limiter](flow, t, cells))
    fall_back_to_constant(t, cells, tally);
}
