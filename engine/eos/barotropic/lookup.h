/* A table's numbers. w = P / rho is a cubic in each of the equal parts of every octave of rho, so
 * the bits of a density name its part. The speed of sound is that cubic's own, so the two are
 * consistent. */
#ifndef URLUA_EOS_BAROTROPIC_LOOKUP_H
#define URLUA_EOS_BAROTROPIC_LOOKUP_H

#include "support/lanes.h"

enum {
  TABLE_LOW, /* the densities that the cubics span, powers of two */
  TABLE_HIGH,
  TABLE_BITS, /* an octave has two to this power parts */
  TABLE_FROM, /* the densities that the user's rows span */
  TABLE_TO,
  TABLE_STIFFEST,
  TABLE_HEADER = 8, /* then four coefficients for each part */
  MANTISSA_BITS = 52
};

#define LEAST_STIFFNESS 1e-12

typedef struct {
  vec w, c2;
} barotrope;

INLINE barotrope table_at(const double *table, vec density) {
  const uint64_t mantissa = ((uint64_t)1 << MANTISSA_BITS) - 1, one = 0x3ff0000000000000U;
  const int shift = MANTISSA_BITS - (int)table[TABLE_BITS];
  const vec low = splat(table[TABLE_LOW]);
  const vbits bits = to_bits(vmin(vmax(density, low), splat(table[TABLE_HIGH] * (1 - 0x1p-53))));
  const vbits part = ((bits - to_bits(low)) >> shift) << 2, reduced = (bits & mantissa) | one;
  const vec m = from_bits(reduced), d = m - from_bits((reduced >> shift) << shift);
  const double *c = table + TABLE_HEADER;
  const vec cubic = d * gather(c + 3, part), square_term = gather(c + 2, part),
            linear = gather(c + 1, part);
  const vec w = gather(c, part) + d * (linear + d * (square_term + cubic));
  const vec c2 = w + m * (linear + d * (2 * square_term + 3 * cubic));
  return (barotrope){vmin(w, splat(1)), vmin(vmax(c2, splat(LEAST_STIFFNESS)), splat(1))};
}

#endif
