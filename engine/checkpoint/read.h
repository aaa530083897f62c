/* From records to a simulation. It trusts nothing: every size and value is checked before use. */
#ifndef URLUA_CHECKPOINT_READ_H
#define URLUA_CHECKPOINT_READ_H

#include "urlua.h"

urlua_sim *urlua_payload_read(urlua_bytes payload, urlua_checkpoint_info *info, urlua_error *error);

#endif
