/* A libFuzzer target. The input goes to the container's reader, and past the checksums straight to
 * the parser; whatever that accepts must survive being used. */
#include "checkpoint/read.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static void use(urlua_sim *sim) {
  double value;
  for (int i = 0; urlua_quantity_name(i); i++)
    (void)urlua_sim_quantity(sim, i, &value, NULL);
  for (int i = 0; urlua_field_name(i); i++)
    (void)urlua_sim_read(sim, i, 0, 1, &value, NULL);
  (void)urlua_sim_step(sim, INFINITY, 0.1, NULL);
  (void)urlua_sim_regrid(sim, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const urlua_bytes input = {(void *)data, size};
  urlua_checkpoint_info info;
  urlua_error error;
  urlua_sim_free(urlua_sim_decode(input, NULL, &error));
  urlua_sim *sim = urlua_payload_read(input, &info, &error);
  if (sim) {
    use(sim);
    free(info.user.data);
  }
  urlua_sim_free(sim);
  return 0;
}
