/* Chooses the kernel path at run time. */
#ifndef URLUA_KERNELS_DISPATCH_H
#define URLUA_KERNELS_DISPATCH_H

#include "scheme/flow.h"

/* The kernels of the path `*name`, or of the fastest if that is NULL, for two rows of the lists.
 * Leaves the path's own name in `*name`. */
const urlua_kernels *urlua_kernels_find(const char **name, int eos, int slicing,
                                        urlua_error *error);

#endif
