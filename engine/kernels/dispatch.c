#include "dispatch.h"

#include "eos/list.h"
#include "support/error.h"

#include <string.h>

typedef struct {
  const char *name;
  bool (*supported)(void);
  const urlua_kernels *const *kernels; /* by equation of state, then by slicing */
} kernel_path;

#define DECLARE(eos)                                                                               \
  extern const urlua_kernels urlua_kernels_scalar_##eos[], urlua_kernels_pair_##eos[],             \
      urlua_kernels_avx2_##eos[], urlua_kernels_avx512_##eos[];
URLUA_EOS_LIST(DECLARE)

#define SCALAR(eos) urlua_kernels_scalar_##eos,
static const urlua_kernels *const scalar[] = {URLUA_EOS_LIST(SCALAR)};
static bool always(void) { return true; }

#if defined __x86_64__ || defined __aarch64__
#define PAIR(eos) urlua_kernels_pair_##eos,
static const urlua_kernels *const pair[] = {URLUA_EOS_LIST(PAIR)};
#endif

#ifdef __x86_64__
#define AVX2(eos) urlua_kernels_avx2_##eos,
#define AVX512(eos) urlua_kernels_avx512_##eos,
static const urlua_kernels *const avx2[] = {URLUA_EOS_LIST(AVX2)};
static const urlua_kernels *const avx512[] = {URLUA_EOS_LIST(AVX512)};
static bool has_avx2(void) { return __builtin_cpu_supports("avx2"); }
static bool has_avx512(void) {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}
#endif

/* Fastest first. */
static const kernel_path paths[] = {
#ifdef __x86_64__
    {"avx512", has_avx512, avx512},
    {"avx2", has_avx2, avx2},
    {"sse2", always, pair},
#elif defined __aarch64__
    {"neon", always, pair},
#endif
    {"scalar", always, scalar},
};

/* No name, or an empty one, asks for the fastest. */
static const kernel_path *find_path(const char *name) {
  for (size_t i = 0; i < sizeof paths / sizeof paths[0]; i++)
    if ((!name || !*name || strcmp(name, paths[i].name) == 0) && paths[i].supported())
      return &paths[i];
  return NULL;
}

bool urlua_simd_available(const char *name) { return find_path(name) != NULL; }

const urlua_kernels *urlua_kernels_find(const char **name, int eos, int slicing,
                                        urlua_error *error) {
  const kernel_path *path = find_path(*name);
  if (!path) {
    urlua_error_set(
        error, URLUA_INVALID,
        "no kernel path \"%.40s\" on this CPU: URLUA_SIMD may be scalar, neon, sse2, avx2 or "
        "avx512, and the best here is %s",
        *name, find_path(NULL)->name);
    return NULL;
  }
  *name = path->name;
  return &path->kernels[eos][slicing];
}
