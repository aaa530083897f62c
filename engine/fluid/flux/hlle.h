/* The HLLE flux, with the slowest and fastest speeds of the two sides as its bounds. */

INLINE tuple flux_hlle(urlua_eos eos, const fluid *l, const fluid *r, vec X, vec w) {
  (void)eos;
  tuple sl, sr, fl = fluid_flux(l, X, w), fr = fluid_flux(r, X, w), result = {0};
  fluid_speeds_both(l, r, X, w, &sl, &sr);
  vec fast = vmax(vmax(sl.at[WAVE_PLUS], sr.at[WAVE_PLUS]), splat(0));
  vec slow = vmin(vmin(sl.at[WAVE_MINUS], sr.at[WAVE_MINUS]), splat(0));
  vec inverse = 1 / (fast - slow), both = fast * slow;
  UNROLLED for (int c = 0; c < NQ; c++) {
    vec jump = r->q.at[c] - l->q.at[c];
    result.at[c] = ((fast * fl.at[c] - slow * fr.at[c]) + both * jump) * inverse;
  }
  return result;
}
