/* The engine alone, with no Lua: bisects for the threshold of a Gaussian ball. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <urlua.h>

enum { CELLS = 120, MAX_STEPS = 100000 };

static void require(bool ok, const urlua_error *error) {
  if (!ok) {
    (void)fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
  }
}

static double quantity(urlua_sim *sim, const char *name) {
  double value;
  urlua_error error;
  require(urlua_sim_quantity(sim, urlua_quantity_find(name), &value, &error), &error);
  return value;
}

static urlua_sim *ball(double amplitude) {
  const urlua_option options[] = {{"Gamma", NULL, 4.0 / 3}, {"cells", NULL, CELLS}};
  urlua_error error;
  urlua_sim *sim = urlua_sim_new(options, 2, &error);
  double r[CELLS];
  urlua_fluid cells[CELLS];
  require(sim && urlua_sim_read(sim, urlua_field_find("r"), 0, CELLS, r, &error), &error);
  for (int i = 0; i < CELLS; i++)
    cells[i] = (urlua_fluid){.rho = amplitude * (urlua_exp(-r[i] * r[i]) + 1e-10)};
  require(urlua_sim_set_initial(sim, cells, &error), &error);
  return sim;
}

static bool collapses(double amplitude) {
  urlua_sim *sim = ball(amplitude);
  urlua_error error = {URLUA_OK, "a run met no fate"};
  for (int step = 0; step < MAX_STEPS; step++) {
    const double density = quantity(sim, "mean_density");
    const bool collapsed = quantity(sim, "compactness") > 0.8;
    if (collapsed || density < 0.1 * quantity(sim, "peak_mean_density")) {
      urlua_sim_free(sim);
      return collapsed;
    }
    require(urlua_sim_step(sim, INFINITY, 0.18 / sqrt(density), &error), &error);
  }
  require(false, &error);
  return false;
}

int main(void) {
  double low = 0.05, high = 0.12;
  while (high - low > 1e-9) {
    const double middle = 0.5 * (low + high);
    *(collapses(middle) ? &high : &low) = middle;
  }
  printf("threshold %.6f\n", low);
  return EXIT_SUCCESS;
}
