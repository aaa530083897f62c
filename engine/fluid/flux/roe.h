/* The quasi-Roe flux: the Jacobian is taken at the mean of the conserved variables. */

/* Whether a sound wave turns from leftward to rightward across the face. Takes no division, as
 * 1 +- c v is positive. */
INLINE vmask roe_sonic(const fluid *l, const fluid *r, vec X, vec w) {
  vec dl = X * l->v - w, cl = l->c * (X - w * l->v), dr = X * r->v - w, cr = r->c * (X - w * r->v);
  return less(splat(0), vmax(vmin(dr + cr, -(dl + cl)), vmin(dr - cr, cl - dl)));
}

INLINE tuple flux_roe(urlua_eos eos, const fluid *l, const fluid *r, vec X, vec w) {
  tuple mean = {0}, jump = {0}, result = {0};
  UNROLLED for (int c = 0; c < NQ; c++) {
    mean.at[c] = 0.5 * (l->q.at[c] + r->q.at[c]);
    jump.at[c] = r->q.at[c] - l->q.at[c];
  }
  fluid m = fluid_recover(eos, mean);
  vec divisor = fluid_speed_divisor(&m), inv_W2 = m.vp * m.vm, inverse = 1 / (divisor * inv_W2);
  tuple speed = fluid_speeds_with(&m, inverse * inv_W2, X, w);
  UNROLLED for (int c = 0; c < NQ; c++) speed.at[c] = vabs(speed.at[c]);

  /* Without this entropy fix, a sonic rarefaction would stand as an expansion shock. */
  vmask sonic = roe_sonic(l, r, X, w);
  if (any(sonic)) {
    tuple sl, sr;
    fluid_speeds_both(l, r, X, w, &sl, &sr);
    UNROLLED for (int c = WAVE_PLUS; c <= WAVE_MINUS; c++) {
      speed.at[c] = choose(sonic, vmax(speed.at[c], vmin(sr.at[c], -sl.at[c])), speed.at[c]);
    }
  }

  tuple waves = fluid_to_waves(eos, &m, jump);
  UNROLLED for (int c = 0; c < NQ; c++) waves.at[c] *= speed.at[c];
  tuple damping = fluid_from_waves(&m, waves, inverse * divisor);
  tuple fl = fluid_flux(l, X, w), fr = fluid_flux(r, X, w);
  UNROLLED for (int c = 0; c < NQ; c++) {
    result.at[c] = 0.5 * ((fl.at[c] + fr.at[c]) - damping.at[c]);
  }
  return result;
}
