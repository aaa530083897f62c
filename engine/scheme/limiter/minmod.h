/* The smaller of two slopes of one sign, else zero. */

INLINE vec limiter_minmod(vec a, vec b) { return vmax(vmin(a, b), vmin(vmax(a, b), splat(0))); }
