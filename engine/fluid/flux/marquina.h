/* Marquina's flux (Donat & Marquina 1996): each side is split along its own eigenvectors. A wave
 * whose speed has one sign is upwinded, and any other gets the local Lax-Friedrichs splitting. */

/* What the side `f` sends across the face; `sign` is +1 for the left side and -1 for the right. */
INLINE tuple marquina_side(urlua_eos eos, const fluid *f, vec X, vec w, tuple sl, tuple sr,
                           double sign) {
  tuple state = fluid_to_waves(eos, f, f->q), flux = fluid_to_waves(eos, f, fluid_flux(f, X, w));
  UNROLLED for (int c = 0; c < NQ; c++) {
    vec a = sign * sl.at[c], b = sign * sr.at[c], zero = splat(0);
    vec split = 0.5 * (flux.at[c] + sign * vmax(vabs(a), vabs(b)) * state.at[c]);
    split = choose(less(vmax(a, b), zero), zero, split);
    flux.at[c] = choose(less(zero, vmin(a, b)), flux.at[c], split);
  }
  return fluid_from_waves(f, flux, 1 / (f->vp * f->vm));
}

INLINE tuple flux_marquina(urlua_eos eos, const fluid *l, const fluid *r, vec X, vec w) {
  tuple sl, sr;
  fluid_speeds_both(l, r, X, w, &sl, &sr);
  tuple result = marquina_side(eos, l, X, w, sl, sr, 1);
  tuple other = marquina_side(eos, r, X, w, sl, sr, -1);
  UNROLLED for (int c = 0; c < NQ; c++) result.at[c] += other.at[c];
  return result;
}
