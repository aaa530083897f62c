#ifndef URLUA_TEST_SUPPORT_H
#define URLUA_TEST_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

#include "urlua.h"

/* A NaN fails. */
#define assert_near(value, expected, tolerance)                                                    \
  do {                                                                                             \
    const double got_ = (value), wanted_ = (expected);                                             \
    if (!(fabs(got_ - wanted_) <= (tolerance)))                                                    \
      fail_msg("%s is %.17g, not %.17g", #value, got_, wanted_);                                   \
  } while (0)

/* A seeded stream of numbers in [0, 1). */
static inline double uniform(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) * 0x1p-53;
}

enum { VARIANTS = 7 };

/* A small gravitating ball, on one of several schemes, grids, slicings and equations of state. */
static inline urlua_sim *small_ball(int variant, urlua_error *error) {
  static const urlua_option options[VARIANTS][4] = {
      {{"Gamma", NULL, 1.5}, {"cells", NULL, 24}, {"extent", NULL, 20}, {"focus", NULL, 2}},
      {{"Gamma", NULL, 2},
       {"scheme", "paper", 0},
       {"cells_per_octave", NULL, 7},
       {"spacing", NULL, 0.3}},
      {{"Gamma", NULL, 1.4},
       {"eos", "ideal_gas", 0},
       {"constraint", "momentum", 0},
       {"spacing", NULL, 0.19}},
      {{"Gamma", NULL, 1.4}, {"eos", "ideal_gas", 0}, {"grid", "zoom", 0}, {"cells", NULL, 30}},
      {{"Gamma", NULL, 1.2}, {"geometry", "slab", 0}, {"flux", "exact", 0}, {"cells", NULL, 12}},
      {{"Gamma", NULL, 1.4}, {"slicing", "maximal", 0}, {"cells", NULL, 30}, {"extent", NULL, 20}},
      {{"eos", "barotropic", 0},
       {"slicing", "maximal", 0},
       {"cells", NULL, 30},
       {"extent", NULL, 20}}};
  urlua_sim *sim = urlua_sim_new(options[variant], 4, error);
  if (sim && variant == 6) {
    static const double rho[] = {1e-3, 3e-3, 1e-2, 3e-2}, P[] = {3e-4, 8.7e-4, 2.8e-3, 8.3e-3};
    urlua_eos_table *table = urlua_eos_table_new(rho, P, 4, NULL, error);
    const bool given = table && urlua_sim_set_eos(sim, table, error);
    urlua_eos_table_free(table);
    if (!given) {
      urlua_sim_free(sim);
      return NULL;
    }
  }
  urlua_fluid cells[256];
  double r[256];
  if (!sim || !urlua_sim_read(sim, urlua_field_find("r"), 0, urlua_sim_cells(sim), r, error))
    return sim;
  for (size_t i = 0; i < urlua_sim_cells(sim); i++) {
    const double density = 0.02 * urlua_exp(-r[i] * r[i]);
    cells[i] = variant == 2 || variant == 3 ? (urlua_fluid){.rho0 = density, .P = 0.3 * density}
                                            : (urlua_fluid){.rho = density};
  }
  (void)urlua_sim_set_initial(sim, cells, error);
  return sim;
}

#endif
