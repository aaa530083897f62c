/* Van Leer's limiter: the harmonic mean of two slopes of one sign, else zero. */

INLINE vec limiter_vanleer(vec a, vec b) {
  vmask monotone = less(splat(0), a * b);
  return choose(monotone, 2 * (a * b) / choose(monotone, a + b, splat(1)), splat(0));
}
