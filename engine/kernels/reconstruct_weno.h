/* The high-order scheme's own passes: fifth-order WENO-Z interpolation of point values to the
 * faces, and the correction that turns face fluxes into a sixth-order derivative. */

/* Keeps the weights linear for ripples below about 1%, which nonlinear weights would make chaotic.
 * The data are logarithms, so it needs no scale. */
#define WENO_EPSILON 1e-3
/* The flux correction is gone once the fourth difference of ln q, or its step a cell, is this. A
 * sharper fade feeds back on steep tails, and turns round-off into noise in the scaling law. */
#define ROUGH_FOURTH_DIFFERENCE 1.5
#define ROUGH_STEP 2.5

typedef struct {
  vec inner, outer, roughness;
} weno_cell;

/* The values at both faces of the cell at `u`. The weights are scaled to a common denominator, so
 * one division serves both. */
INLINE weno_cell weno_z(const double *u) {
  vec here = load(u), below = load(u - 1), above = load(u + 1);
  vec d0 = below - load(u - 2), d1 = here - below, d2 = above - here, d3 = load(u + 2) - above;
  vec s0 = d1 - d0, s1 = d2 - d1, s2 = d3 - d2, slope = d1 + d2;
  vec b0 = (13.0 / 3) * square(s0) + square(s0 + (d1 + d1));
  vec b1 = (13.0 / 3) * square(s1) + square(slope);
  vec b2 = (13.0 / 3) * square(s2) + square(s2 - (d2 + d2));
  vec tau = square(b0 - b2);
  vec e0 = square(b0 + WENO_EPSILON), e1 = square(b1 + WENO_EPSILON);
  vec e2 = square(b2 + WENO_EPSILON);
  vec w0 = (e0 + tau) * (e1 * e2), w1 = 10 * (e1 + tau) * (e0 * e2), w2 = (e2 + tau) * (e0 * e1);
  vec outer_sum = w0 + w1 + 5 * w2, inner_sum = w2 + w1 + 5 * w0;
  vec inverse = 0.125 / (outer_sum * inner_sum);
  /* Each is the central parabola, corrected by the third differences of the other two. */
  vec t0 = w0 * (s0 - s1), t2 = w2 * (s2 - s1), centre = here + 0.125 * s1, rise = 0.25 * slope;
  vec steep = square(square(slope * (0.5 / ROUGH_STEP)));
  return (weno_cell){.inner = (centre - rise) + (3 * t2 - 5 * t0) * (outer_sum * inverse),
                     .outer = (centre + rise) + (3 * t0 - 5 * t2) * (inner_sum * inverse),
                     .roughness = square(((s0 + s2) - (s1 + s1)) * (1 / ROUGH_FOURTH_DIFFERENCE)) +
                                  square(steep)};
}

/* Fills the faces lo - 2 .. hi + 2 of one component, through its logarithm if it is positive. */
INLINE void weno_component(const tile *t, const double *cells, int c, bool positive) {
  const double *u = cells + t->first;
  double *left = t->left[c], *right = t->right[c], *roughness = t->roughness, *logs = t->work[0];
  const ptrdiff_t lo = t->lo, hi = t->hi;
  if (positive) {
    for (ptrdiff_t i = lo - 5; i < hi + 5; i += LANES)
      store(logs + i, vlog(load(u + i)));
    u = logs;
  }
  for (ptrdiff_t i = lo - 3; i < hi + 3; i += LANES) {
    weno_cell cell = weno_z(u + i);
    store(right + i, cell.inner);
    store(left + i + 1, cell.outer);
    if (positive)
      store(roughness + i, c == 0 ? cell.roughness : cell.roughness + load(roughness + i));
  }
  if (positive)
    for (ptrdiff_t i = lo - 2; i < hi + 3; i += LANES) {
      store(left + i, vexp(load(left + i)));
      store(right + i, vexp(load(right + i)));
    }
}

static void reconstruct_high_order(const tile *t, double *const *cells) {
  UNROLLED for (int c = 0; c < NQ; c++) weno_component(t, cells[c], c, c < 2);
}

/* flux = F - d2 F / 24 + 3 d4 F / 640, faded out where the flow is rough. F is in t->work. */
static void correct_fluxes(const tile *shared) {
  const tile t = *shared;
  for (ptrdiff_t i = t.lo; i <= t.hi; i += LANES) {
    vec fade = vmax(1 - (load(t.roughness + i - 1) + load(t.roughness + i)), splat(0));
    UNROLLED for (int c = 0; c < NQ; c++) {
      const double *F = t.work[c] + i;
      vec here = load(F), twice = here + here;
      vec near = (load(F - 1) + load(F + 1)) - twice, far = (load(F - 2) + load(F + 2)) - twice;
      store(t.flux[c] + i, here + fade * ((3.0 / 640) * far - (29.0 / 480) * near));
    }
  }
}
