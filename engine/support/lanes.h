/* The vector type that every kernel is written in. URLUA_LANES picks its width: 1 for the baseline,
 * 2 for SSE2 and NEON, 4 for AVX2, 8 for AVX-512. Every operation here rounds the same way at each
 * width, and treats NaN the same way, which is what makes the paths agree bit for bit. */
#ifndef URLUA_LANES_H
#define URLUA_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifndef URLUA_LANES
#define URLUA_LANES 1
#endif

enum { LANES = URLUA_LANES };

#define INLINE static inline __attribute__((always_inline, unused))
/* Loops over a few components must unroll, or their arrays stay in memory. */
#define UNROLLED _Pragma("GCC unroll 8")

#if URLUA_LANES == 1

typedef double vec;
typedef uint64_t vbits;
typedef unsigned vmask;

INLINE vec splat(double x) { return x; }
INLINE vec lane_numbers(void) { return 0; }
INLINE vec vsqrt(vec a) { return sqrt(a); }
INLINE vec vabs(vec a) { return fabs(a); }
INLINE vec vmin(vec a, vec b) { return a < b ? a : b; }
INLINE vec vmax(vec a, vec b) { return a > b ? a : b; }
INLINE vmask less(vec a, vec b) { return a < b; }
INLINE vmask not_less(vec a, vec b) { return !(a < b); }
INLINE vec choose(vmask m, vec a, vec b) { return m ? a : b; }
INLINE unsigned mask_bits(vmask m) { return m; }
INLINE vec gather(const double *base, vbits index) { return base[index]; }

#elif URLUA_LANES == 2

typedef double vec __attribute__((vector_size(16)));
typedef uint64_t vbits __attribute__((vector_size(16)));
typedef int64_t vmask __attribute__((vector_size(16)));

INLINE vec splat(double x) { return (vec){x, x}; }
INLINE vec lane_numbers(void) { return (vec){0, 1}; }
INLINE vec vabs(vec a) { return (vec)((vbits)a & ~(vbits)splat(-0.0)); }
INLINE vmask less(vec a, vec b) { return (vmask)(a < b); }
INLINE vmask not_less(vec a, vec b) { return ~less(a, b); }
INLINE vec choose(vmask m, vec a, vec b) { return (vec)((m & (vmask)a) | (~m & (vmask)b)); }
INLINE vec gather(const double *base, vbits index) { return (vec){base[index[0]], base[index[1]]}; }

#ifdef __x86_64__
#include <emmintrin.h>
INLINE vec vsqrt(vec a) { return _mm_sqrt_pd(a); }
INLINE vec vmin(vec a, vec b) { return _mm_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm_max_pd(a, b); }
INLINE unsigned mask_bits(vmask m) { return (unsigned)_mm_movemask_pd((vec)m); }
#else
#include <arm_neon.h>
INLINE vec vsqrt(vec a) { return (vec)vsqrtq_f64((float64x2_t)a); }
/* NEON's own minimum and maximum treat NaN and zeros differently. */
INLINE vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
INLINE vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
INLINE unsigned mask_bits(vmask m) { return (unsigned)((m[0] & 1) | (m[1] & 2)); }
#endif

#elif URLUA_LANES == 4

#include <immintrin.h>
typedef double vec __attribute__((vector_size(32)));
typedef uint64_t vbits __attribute__((vector_size(32)));
typedef int64_t vmask __attribute__((vector_size(32)));

INLINE vec splat(double x) { return _mm256_set1_pd(x); }
INLINE vec lane_numbers(void) { return (vec){0, 1, 2, 3}; }
INLINE vec vsqrt(vec a) { return _mm256_sqrt_pd(a); }
INLINE vec vabs(vec a) { return _mm256_andnot_pd(splat(-0.0), a); }
INLINE vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE vmask less(vec a, vec b) { return (vmask)_mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE vmask not_less(vec a, vec b) { return (vmask)_mm256_cmp_pd(a, b, _CMP_NLT_UQ); }
INLINE vec choose(vmask m, vec a, vec b) { return _mm256_blendv_pd(b, a, (vec)m); }
INLINE unsigned mask_bits(vmask m) { return (unsigned)_mm256_movemask_pd((vec)m); }
INLINE vec gather(const double *base, vbits index) {
  return (vec){base[index[0]], base[index[1]], base[index[2]], base[index[3]]};
}

#elif URLUA_LANES == 8

#include <immintrin.h>
typedef double vec __attribute__((vector_size(64)));
typedef uint64_t vbits __attribute__((vector_size(64)));
typedef __mmask8 vmask;

INLINE vec splat(double x) { return _mm512_set1_pd(x); }
INLINE vec lane_numbers(void) { return (vec){0, 1, 2, 3, 4, 5, 6, 7}; }
INLINE vec vsqrt(vec a) { return _mm512_sqrt_pd(a); }
INLINE vec vabs(vec a) { return _mm512_abs_pd(a); }
INLINE vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
INLINE vmask less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE vmask not_less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_NLT_UQ); }
INLINE vec choose(vmask m, vec a, vec b) { return _mm512_mask_blend_pd(m, b, a); }
INLINE unsigned mask_bits(vmask m) { return m; }
INLINE vec gather(const double *base, vbits index) {
  return _mm512_i64gather_pd((__m512i)index, base, sizeof(double));
}

#else
#error "URLUA_LANES must be 1, 2, 4 or 8"
#endif

typedef vec unaligned_vec __attribute__((aligned(sizeof(double))));

INLINE vec load(const double *from) { return *(const unaligned_vec *)from; }
INLINE void store(double *to, vec a) { *(unaligned_vec *)to = a; }

INLINE vbits to_bits(vec a) {
  vbits bits;
  memcpy(&bits, &a, sizeof bits);
  return bits;
}

INLINE vec from_bits(vbits bits) {
  vec a;
  memcpy(&a, &bits, sizeof a);
  return a;
}

INLINE vec square(vec a) { return a * a; }

/* From 0 at `from` and below, to 1 at `to` and above. */
INLINE vec ramp(vec x, double from, double to) {
  return vmin(vmax((x - from) * (1 / (to - from)), splat(0)), splat(1));
}

INLINE bool any(vmask m) { return mask_bits(m) != 0; }

INLINE double lane(vec a, int index) {
  double all[LANES];
  store(all, a);
  return all[index];
}

/* Loops run in whole vectors and so overshoot. These are the lanes at `i` that lie below `end`. */
INLINE vmask lanes_below(ptrdiff_t i, ptrdiff_t end) {
  return LANES == 1 ? less(splat(0), splat(1)) : less(lane_numbers(), splat((double)(end - i)));
}

/* How many of the lanes at `i` are set and lie in [begin, end). */
INLINE int count_within(vmask m, ptrdiff_t i, ptrdiff_t begin, ptrdiff_t end) {
  int count = 0;
  if (any(m))
    for (int l = 0; l < LANES; l++)
      count += ((mask_bits(m) >> l) & 1U) && i + l >= begin && i + l < end;
  return count;
}

/* Adds the first `count` lanes, or all, to a sum: one by one, as a single lane would. */
INLINE void add_lanes(double *sum, vec a, ptrdiff_t count) {
  double all[LANES];
  store(all, a);
  for (ptrdiff_t l = 0; l < LANES && l < count; l++)
    *sum += all[l];
}

INLINE double largest_lane(vec a) {
  double best = lane(a, 0);
  for (int l = 1; l < LANES; l++)
    best = lane(a, l) > best ? lane(a, l) : best;
  return best;
}

#endif
