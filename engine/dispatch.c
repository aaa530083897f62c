/* Chooses the kernel path at run time. */
#include "sim.h"

#include <string.h>

extern const urlua_kernels urlua_kernels_scalar_0, urlua_kernels_scalar_1;
static bool always(void) { return true; }

#ifdef URLUA_X86_PATHS
extern const urlua_kernels urlua_kernels_avx2_0, urlua_kernels_avx2_1;
extern const urlua_kernels urlua_kernels_avx512_0, urlua_kernels_avx512_1;
static bool has_avx2(void) { return __builtin_cpu_supports("avx2"); }
static bool has_avx512(void) {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}
#endif

typedef struct {
  const char *name;
  bool (*supported)(void);
  const urlua_kernels *kernels[2]; /* by equation of state */
} kernel_path;

/* Fastest first. */
static const kernel_path paths[] = {
#ifdef URLUA_X86_PATHS
    {"avx512", has_avx512, {&urlua_kernels_avx512_0, &urlua_kernels_avx512_1}},
    {"avx2", has_avx2, {&urlua_kernels_avx2_0, &urlua_kernels_avx2_1}},
#endif
    {"scalar", always, {&urlua_kernels_scalar_0, &urlua_kernels_scalar_1}},
};

/* No name, or an empty one, asks for the fastest. */
static const kernel_path *find_path(const char *name) {
  for (size_t i = 0; i < sizeof paths / sizeof paths[0]; i++)
    if ((!name || !*name || strcmp(name, paths[i].name) == 0) && paths[i].supported())
      return &paths[i];
  return NULL;
}

bool urlua_simd_available(const char *name) { return find_path(name) != NULL; }

bool urlua_sim_use_simd(urlua_sim *sim, const char *name, urlua_error *error) {
  const kernel_path *path = find_path(name);
  if (!path)
    return urlua_fail(error, URLUA_INVALID,
                      "no kernel path \"%.40s\" on this CPU: URLUA_SIMD may be scalar, avx2 or "
                      "avx512, and the best here is %s",
                      name, find_path(NULL)->name);
  sim->kernels = path->kernels[sim->config.eos];
  sim->simd = path->name;
  return true;
}

const char *urlua_sim_simd(const urlua_sim *sim) { return sim->simd; }

const urlua_kernels *urlua_point_kernels(bool gas) {
  return gas ? &urlua_kernels_scalar_1 : &urlua_kernels_scalar_0;
}
