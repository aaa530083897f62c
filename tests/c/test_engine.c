/* The C interface: its errors, its failures and its threads. */
#include "support.h"

#include "state/sim.h"

#include <pthread.h>
#include <string.h>

static urlua_bytes encoded(urlua_sim *sim) {
  urlua_bytes bytes = {NULL, 0};
  (void)urlua_sim_encode(sim, (urlua_bytes){NULL, 0}, &bytes, NULL);
  return bytes;
}

static void assert_same_and_free(urlua_bytes a, urlua_bytes b) {
  assert_true(a.size > 0 && a.size == b.size);
  assert_memory_equal(a.data, b.data, a.size);
  free(a.data);
  free(b.data);
}

typedef struct {
  int variant;
  urlua_bytes result;
} job;

static void *evolve(void *argument) {
  job *j = argument;
  urlua_sim *sim = small_ball(j->variant, NULL);
  for (int step = 0; step < 3000 && urlua_sim_step(sim, INFINITY, 0.4, NULL); step++) {
  }
  j->result = encoded(sim);
  urlua_sim_free(sim);
  return NULL;
}

static void threads_do_not_interfere(void **state) {
  (void)state;
  job alone[VARIANTS], together[VARIANTS];
  pthread_t threads[VARIANTS];
  for (int v = 0; v < VARIANTS; v++) {
    alone[v].variant = together[v].variant = v;
    evolve(&alone[v]);
  }
  for (int v = 0; v < VARIANTS; v++)
    assert_int_equal(pthread_create(&threads[v], NULL, evolve, &together[v]), 0);
  for (int v = 0; v < VARIANTS; v++) {
    assert_int_equal(pthread_join(threads[v], NULL), 0);
    assert_same_and_free(alone[v].result, together[v].result);
  }
}

static void assert_refused(urlua_option option, const char *cause) {
  const urlua_option options[] = {{"Gamma", NULL, 1.5}, option};
  urlua_error error;
  assert_null(urlua_sim_new(options, 2, &error));
  assert_int_equal(error.status, URLUA_INVALID);
  assert_non_null(strstr(error.message, cause));
}

static void misuse_is_refused(void **state) {
  (void)state;
  assert_refused((urlua_option){"gama", NULL, 1}, "unknown option 'gama'");
  assert_refused((urlua_option){"flux", NULL, 1}, "flux must be one of");
  assert_refused((urlua_option){"cells", "many", 0}, "must be a number");
  assert_refused((urlua_option){"cells", NULL, URLUA_MAX_CELLS + 1.0}, "16777216");
  assert_refused((urlua_option){"spacing", NULL, 1}, "does not apply");

  urlua_error error;
  double value;
  urlua_sim *sim = urlua_sim_new(&(urlua_option){"Gamma", NULL, 1.5}, 1, &error);
  assert_false(urlua_sim_step(sim, INFINITY, 0, &error));
  assert_non_null(strstr(error.message, "no initial data"));
  assert_false(urlua_sim_read(sim, urlua_field_find("r"), urlua_sim_cells(sim), 1, &value, &error));
  assert_false(urlua_sim_read(sim, urlua_field_find("nothing"), 0, 1, &value, &error));
  assert_false(urlua_sim_quantity(sim, -1, &value, NULL));
  urlua_sim_free(sim);
}

/* No input reaches this state, so the test plants it in what the step reads. */
static void a_nan_fails_the_step_and_keeps_the_state(void **state) {
  (void)state;
  for (int variant = 0; variant < VARIANTS; variant++) {
    urlua_error error;
    urlua_sim *sim = small_ball(variant, &error);
    assert_true(urlua_sim_step(sim, INFINITY, 0, &error));
    const urlua_bytes before = encoded(sim);
    const double volume = sim->flow.mesh.inv_volume[5];
    sim->flow.mesh.inv_volume[5] = NAN;
    assert_false(urlua_sim_step(sim, INFINITY, 0, &error));
    assert_int_equal(error.status, URLUA_UNPHYSICAL);
    assert_non_null(strstr(error.message, "Pi is not finite at r = "));
    assert_non_null(strstr(error.message, "t = "));
    sim->flow.mesh.inv_volume[5] = volume;
    assert_same_and_free(before, encoded(sim));
    assert_true(urlua_sim_step(sim, INFINITY, 0, &error));
    urlua_sim_free(sim);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(threads_do_not_interfere),
                                     cmocka_unit_test(misuse_is_refused),
                                     cmocka_unit_test(a_nan_fails_the_step_and_keeps_the_state)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
