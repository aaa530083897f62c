/* exp and log from additions, multiplications and one division, good to about one unit in the last
 * place. The C library's versions round differently from one CPU to the next. The coefficients are
 * the Taylor series, economised with Chebyshev polynomials over the reduced range. */
#ifndef URLUA_VECTOR_MATH_H
#define URLUA_VECTOR_MATH_H

#include "lanes.h"

/* ln 2 in two parts; the first times a binary exponent is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

/* The argument is held to [-708, 709], so the result is a normal number. NaN stays NaN. */
INLINE vec vexp(vec x) {
  const double rounder = 0x1.8p52 + 1023;
  x = vmax(splat(-708), vmin(splat(709), x));
  vec biased = x * 0x1.71547652b82fep0 + rounder, n = biased - rounder;
  vec r = (x - n * LN2_HIGH) - n * LN2_LOW, r2 = r * r, r4 = r2 * r2;
  vec low = (0.5000000000000001 + 0.1666666666666667 * r) +
            r2 * (0.04166666666662374 + 0.00833333333332607 * r);
  vec middle = (0.0013888888917408333 + 0.00019841269875050602 * r) +
               r2 * (2.4801520994318236e-05 + 2.7557255109098465e-06 * r);
  vec high = 2.7620231608750013e-07 + 2.5105337938760716e-08 * r;
  vec series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return series * from_bits(to_bits(biased) << 52);
}

/* For positive normal numbers. With x = 2^n m and s = (m - 1) / (m + 1), ln m = 2 artanh s. */
INLINE vec vlog(vec x) {
  const uint64_t one = 0x3ff0000000000000U, root_half = 0x3fe6a09e667f3bcdU;
  vbits exponent = (to_bits(x) + (one - root_half)) >> 52;
  vec f = from_bits(to_bits(x) - (exponent << 52) + one) - 1;
  vec n = from_bits(exponent | 0x4330000000000000U) - (0x1p52 + 1023);
  vec s = f / (f + 2), z = s * s, z2 = z * z;
  vec low = (0.666666666666667 + 0.39999999999897684 * z) +
            z2 * (0.2857142862677037 + 0.2222221100883431 * z);
  vec high = (0.18182898079840507 + 0.15331430055741951 * z) + z2 * 0.1461998992141016;
  return n * LN2_HIGH + (f - (s * (f - z * (low + (z2 * z2) * high)) - n * LN2_LOW));
}

#endif
