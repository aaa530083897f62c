/* From a simulation to records. */
#ifndef URLUA_CHECKPOINT_WRITE_H
#define URLUA_CHECKPOINT_WRITE_H

#include "urlua.h"

bool urlua_payload_write(urlua_sim *sim, urlua_bytes user, urlua_bytes *payload,
                         urlua_error *error);

#endif
