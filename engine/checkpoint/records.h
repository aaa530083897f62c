/* The inside of a checkpoint: a sequence of named, typed records. */
#ifndef URLUA_RECORDS_H
#define URLUA_RECORDS_H

#include "../sim.h"

enum { REALS = 'd', INTEGERS = 'i', TEXT = 't', BYTES = 'b' };

#define OPTION_PREFIX "option."

typedef struct {
  const char *name;
  int type;
  size_t offset, count; /* within urlua_progress */
} urlua_progress_record;

/* Ends with a NULL name. It drives both the writer and the reader. */
extern const urlua_progress_record urlua_progress_records[];
extern const char *const urlua_state_records[Q_COUNT];

static inline size_t element_size(int type) { return type == REALS || type == INTEGERS ? 8 : 1; }

bool urlua_payload_write(urlua_sim *sim, urlua_bytes user, urlua_bytes *payload,
                         urlua_error *error);
urlua_sim *urlua_payload_read(urlua_bytes payload, urlua_checkpoint_info *info, urlua_error *error);

#endif
