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

#define LINEAR_PASS(name)                                                                          \
  static bool linear_pass_##name(const urlua_flow *flow, const tile *t, const double *cells,       \
                                 int c) {                                                          \
    return reconstruct_linear(flow, t, cells, c, limiter_##name);                                  \
  }
URLUA_LIMITERS(LINEAR_PASS)

#define LINEAR_ROW(name) linear_pass_##name,
static bool (*const linear_passes[])(const urlua_flow *, const tile *, const double *,
                                     int) = {URLUA_LIMITERS(LINEAR_ROW)};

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
  bool suspect = false;
  for (int c = 0; c < NQ; c++)
    suspect |= linear_passes[flow->limiter](flow, t, cells[c], c) && c < 2;
  if (suspect)
    fall_back_to_constant(t, cells, tally);
}
