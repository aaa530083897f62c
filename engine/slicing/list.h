/* The slicings. A row is a folder's name, which is also the name that users give; the first is the
 * default. `none` follows the last, and serves where there is no gravity. */
#ifndef URLUA_SLICING_LIST_H
#define URLUA_SLICING_LIST_H

#include "slicing.h"

#define URLUA_SLICING_LIST(ROW) ROW(polar) ROW(maximal)

#define DECLARE_SLICING(name) extern const urlua_slicing urlua_slicing_##name;
URLUA_SLICING_LIST(DECLARE_SLICING)
DECLARE_SLICING(none)

#define SLICING_NUMBER(name) SLICING_##name,
enum { URLUA_SLICING_LIST(SLICING_NUMBER) SLICING_none };

static inline int urlua_slicing_row(const urlua_config *config) {
  return config->gravity ? config->slicing : SLICING_none;
}

#define SLICING_ADDRESS(name) &urlua_slicing_##name,

static inline const urlua_slicing *urlua_slicing_of(const urlua_config *config) {
  static const urlua_slicing *const all[] = {URLUA_SLICING_LIST(SLICING_ADDRESS)
                                                 SLICING_ADDRESS(none)};
  return all[urlua_slicing_row(config)];
}

#endif
