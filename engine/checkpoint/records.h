/* The inside of a checkpoint: a sequence of named, typed records. */
#ifndef URLUA_RECORDS_H
#define URLUA_RECORDS_H

#include "state/sim.h"

enum { REALS = 'd', INTEGERS = 'i', TEXT = 't', BYTES = 'b' };

#define OPTION_PREFIX "option."

typedef struct {
  const char *name;
  size_t offset, count; /* within urlua_progress */
  int type;
  bool optional; /* format 1 lacks it, and then it is zero */
} urlua_progress_record;

/* Ends with a NULL name. It drives both the writer and the reader. */
extern const urlua_progress_record urlua_progress_records[];

typedef struct {
  char text[32];
} urlua_record_name;

urlua_record_name urlua_state_record(const urlua_sim *sim, int component);

static inline size_t element_size(int type) { return type == REALS || type == INTEGERS ? 8 : 1; }

#endif
