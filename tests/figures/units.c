/* Prints the clock rate, and the cycles a number that this CPU's widest divider, square root and
 * multiplier take at full throughput. */
#include <stdio.h>
#include <time.h>

#ifdef __x86_64__

enum { REPEATS = 2000000, TRIES = 7 };

static double now(void) {
  struct timespec t;
  (void)clock_gettime(CLOCK_MONOTONIC, &t);
  return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

/* The best time for one instruction; its operands are a number with a full significand. */
#define TIMED(name, setup, instruction)                                                            \
  static double name(void) {                                                                       \
    const double operand = 1.2345678901234567;                                                     \
    double best = 1;                                                                               \
    for (int attempt = 0; attempt < TRIES; attempt++) {                                            \
      const double start = now();                                                                  \
      long count = REPEATS;                                                                        \
      __asm__ volatile(setup "; 1: .rept 8; " instruction "; .endr; dec %0; jnz 1b; vzeroupper"    \
                       : "+r"(count)                                                               \
                       : "m"(operand)                                                              \
                       : "rax", "xmm0", "xmm1", "cc");                                             \
      const double each = (now() - start) / (8.0 * REPEATS);                                       \
      best = each < best ? each : best;                                                            \
    }                                                                                              \
    return best;                                                                                   \
  }

#define WIDTH(suffix, r)                                                                           \
  TIMED(divide_##suffix, "vbroadcastsd %1, %%" r "0", "vdivpd %%" r "0, %%" r "0, %%" r "1")       \
  TIMED(root_##suffix, "vbroadcastsd %1, %%" r "0", "vsqrtpd %%" r "0, %%" r "1")                  \
  TIMED(multiply_##suffix, "vbroadcastsd %1, %%" r "0", "vmulpd %%" r "0, %%" r "0, %%" r "1")

/* Each of these waits for the one before, which takes three cycles. */
TIMED(chained, "nop", "imul %%rax, %%rax")
WIDTH(256, "ymm")
WIDTH(512, "zmm")

int main(void) {
  if (!__builtin_cpu_supports("avx2"))
    return 0;
  const int wide = __builtin_cpu_supports("avx512dq");
  const double cycle = chained() / 3, unit = cycle * (wide ? 8 : 4);
  printf("%.4g %.4g %.4g %.4g\n", 1 / cycle, (wide ? divide_512() : divide_256()) / unit,
         (wide ? root_512() : root_256()) / unit, (wide ? multiply_512() : multiply_256()) / unit);
  return 0;
}

#else

int main(void) { return 0; }

#endif
