/* The linker sends the engine's allocations here, to be counted and made to fail. */
#include "support.h"

#include <string.h>

/* volatile, since the compiler assumes that allocating changes no variable. */
static volatile long calls, failing_call = -1, live;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);

void *__wrap_calloc(size_t count, size_t size) {
  if (calls++ == failing_call)
    return NULL;
  live++;
  return __real_calloc(count, size);
}

void *__wrap_malloc(size_t size) { return __wrap_calloc(1, size); }

void *__wrap_realloc(void *memory, size_t size) {
  fail_msg("the engine called realloc(%p, %zu)", memory, size);
  return NULL;
}

void __wrap_free(void *memory) {
  live -= memory != NULL;
  __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void stepping_allocates_nothing(void **state) {
  (void)state;
  for (int variant = 0; variant < VARIANTS; variant++) {
    urlua_sim *sim = small_ball(variant, NULL);
    const long before = calls;
    assert_true(before > 0);
    for (int step = 0; step < 50; step++)
      assert_true(urlua_sim_step(sim, INFINITY, 0.3, NULL));
    assert_int_equal(calls, before);
    urlua_sim_free(sim);
  }
}

static bool use_everything(urlua_error *error) {
  urlua_bytes bytes = {NULL, 0};
  urlua_checkpoint_info info = {.format = 0};
  urlua_sim *sim = small_ball(2, error);
  urlua_sim *copy = sim && urlua_sim_regrid(sim, error) ? urlua_sim_copy(sim, error) : NULL;
  urlua_sim *mix = copy ? urlua_sim_blend(sim, copy, 0.5, error) : NULL;
  const bool saved = mix && urlua_sim_encode(mix, (urlua_bytes){"data", 4}, &bytes, error);
  urlua_sim *loaded = saved ? urlua_sim_decode(bytes, &info, error) : NULL;
  urlua_css *css = loaded ? urlua_css_solve(1.3, error) : NULL;
  const bool done = css != NULL;
  if (sim)
    assert_true(urlua_sim_step(sim, INFINITY, 0, NULL));
  urlua_css_free(css);
  urlua_sim *const all[] = {sim, copy, mix, loaded};
  for (size_t i = 0; i < 4; i++)
    urlua_sim_free(all[i]);
  free(bytes.data);
  free(info.user.data);
  return done;
}

static void every_failed_allocation_is_reported(void **state) {
  (void)state;
  urlua_error error;
  long failures = 0;
  for (;; failures++) {
    calls = live = 0;
    failing_call = failures;
    const bool done = use_everything(&error);
    assert_int_equal(live, 0);
    if (done)
      break;
    assert_int_equal(error.status, URLUA_NO_MEMORY);
    assert_non_null(strstr(error.message, "out of memory"));
  }
  failing_call = -1;
  assert_true(failures >= 14 && calls == failures);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(stepping_allocates_nothing),
                                     cmocka_unit_test(every_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
