/* The public checkpoint calls: records, in a container, in a file. */
#include "container.h"
#include "read.h"
#include "write.h"

#include "support/error.h"
#include "support/file.h"

#include <stdlib.h>

bool urlua_sim_encode(urlua_sim *sim, urlua_bytes user, urlua_bytes *checkpoint,
                      urlua_error *error) {
  urlua_bytes payload;
  if (!urlua_payload_write(sim, user, &payload, error))
    return false;
  const bool done = urlua_container_wrap(payload, checkpoint, error);
  free(payload.data);
  return done;
}

urlua_sim *urlua_sim_decode(urlua_bytes checkpoint, urlua_checkpoint_info *info,
                            urlua_error *error) {
  urlua_bytes payload;
  unsigned format;
  if (!urlua_container_unwrap(checkpoint, &payload, &format, error))
    return NULL;
  if (info)
    info->format = format;
  urlua_sim *sim = urlua_payload_read(payload, info, error);
  free(payload.data);
  return sim;
}

bool urlua_sim_save(urlua_sim *sim, const char *path, urlua_bytes user, urlua_error *error) {
  urlua_bytes checkpoint;
  if (!urlua_sim_encode(sim, user, &checkpoint, error))
    return false;
  const bool done = urlua_file_write(path, checkpoint, true, error);
  free(checkpoint.data);
  return done;
}

urlua_sim *urlua_sim_load(const char *path, urlua_checkpoint_info *info, urlua_error *error) {
  /* Data that do not compress grow by less than a part in a hundred. */
  const size_t limit = URLUA_MAX_CHECKPOINT_BYTES + URLUA_MAX_CHECKPOINT_BYTES / 100;
  urlua_bytes checkpoint;
  urlua_error fault;
  if (!urlua_file_read(path, limit, &checkpoint, error))
    return NULL;
  urlua_sim *sim = urlua_sim_decode(checkpoint, info, &fault);
  free(checkpoint.data);
  if (!sim)
    urlua_error_set(error, fault.status, "%.300s: %.200s", path, fault.message);
  return sim;
}
