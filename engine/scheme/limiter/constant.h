/* No slope: Godunov's first-order reconstruction. */

INLINE vec limiter_constant(vec a, vec b) {
  (void)a;
  (void)b;
  return splat(0);
}
