/* The equations of state. A row is a folder's name, which is also the name that users give; the
 * first is the default. */
#ifndef URLUA_EOS_LIST_H
#define URLUA_EOS_LIST_H

#include "fluid/eos.h"

#include <math.h>

#define URLUA_EOS_LIST(ROW) ROW(ultrarelativistic) ROW(ideal_gas) ROW(barotropic)

#define DECLARE_EOS(name) extern const urlua_eos_kind urlua_eos_##name;
URLUA_EOS_LIST(DECLARE_EOS)

#define EOS_ADDRESS(name) &urlua_eos_##name,

static inline urlua_eos urlua_eos_make(int row, double Gamma) {
  static const urlua_eos_kind *const kinds[] = {URLUA_EOS_LIST(EOS_ADDRESS)};
  return (urlua_eos){kinds[row], Gamma - 1, sqrt(Gamma - 1), 1, NULL};
}

#endif
