/* P = (Gamma - 1) rho. Part of fluid.h. */

INLINE void fluid_set_sound(urlua_eos eos, fluid *f) {
  f->c = splat(eos.c);
  f->one_less_c2 = splat(1 - eos.k);
}

/* P = k Pi Phi / (b + sqrt(b^2 + k Pi Phi)) with b = (1 - k)(Pi + Phi) / 4, and
 * (1 + v) : (1 - v) = (Pi + P) : (Phi + P). Nothing cancels, and one division serves all. */
INLINE fluid fluid_recover(urlua_eos eos, tuple q) {
  vec Pi = q.at[Q_PI], Phi = q.at[Q_PHI];
  vec b = 0.25 * (1 - eos.k) * (Pi + Phi), product = eos.k * (Pi * Phi);
  vec root = b + vsqrt(b * b + product);
  vec plus = Pi * root + product, minus = Phi * root + product, sum = plus + minus;
  vec inverse = 1 / (root * sum), share = root * inverse;
  fluid f = {.q = q, .P = product * (sum * inverse), .v = (Pi - Phi) * root * share};
  f.rho = f.P * (1 / eos.k);
  f.vp = plus * (share + share);
  f.vm = minus * (share + share);
  fluid_set_sound(eos, &f);
  return f;
}

INLINE fluid fluid_from_primitive(urlua_eos eos, vec rho, vec P, vec u) {
  (void)P;
  fluid f = fluid_moving(rho, eos.k * rho, (1 - eos.k) * rho, u);
  fluid_set_sound(eos, &f);
  return f;
}

INLINE fluid fluid_from_face(urlua_eos eos, tuple face) { return fluid_recover(eos, face); }
INLINE vec fluid_density(const fluid *f) { return f->rho; }

/* The right eigenvectors are ((1 +- c)(1 + v), (1 -+ c)(1 - v)), up to the factor `scale`, which
 * fluid_from_waves takes as 1 / (1 - v^2). */
INLINE tuple fluid_to_waves(urlua_eos eos, const fluid *f, tuple q) {
  vec x = f->vm * q.at[Q_PI], y = f->vp * q.at[Q_PHI];
  double with = (1 + eos.c) / (4 * eos.c), against = (1 - eos.c) / (4 * eos.c);
  return (tuple){{with * x - against * y, with * y - against * x}};
}

INLINE tuple fluid_from_waves(const fluid *f, tuple waves, vec scale) {
  vec plus = waves.at[WAVE_PLUS], minus = waves.at[WAVE_MINUS];
  return (tuple){{((1 + f->c) * plus + (1 - f->c) * minus) * (f->vp * scale),
                  ((1 + f->c) * minus + (1 - f->c) * plus) * (f->vm * scale)}};
}
