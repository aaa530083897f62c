/* Monotonised central: the mean slope, held to twice the smaller one. */

INLINE vec limiter_mc(vec a, vec b) {
  return limiter_minmod(0.5 * (a + b), 2 * limiter_minmod(a, b));
}
