/* Writes valid payloads for the fuzzer to start from. Usage: fuzz_seeds folder */
#include "support.h"

#include "checkpoint/write.h"

#include <stdio.h>

int main(int count, char **words) {
  bool done = count == 2;
  for (int variant = 0; done && variant < VARIANTS; variant++) {
    char path[4096];
    urlua_bytes payload = {NULL, 0};
    urlua_sim *sim = small_ball(variant, NULL);
    (void)snprintf(path, sizeof path, "%s/seed-%d", words[1], variant);
    done = urlua_payload_write(sim, (urlua_bytes){"data", 4}, &payload, NULL) &&
           urlua_file_replace(path, payload, NULL);
    free(payload.data);
    urlua_sim_free(sim);
  }
  return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
