/* The update loops. The build compiles this file once for each vector width and equation of state,
 * and names each result with URLUA_KERNELS. */
#include URLUA_EOS_KERNEL

#include "scheme/passes.h"

#include "slicing/list.h"
#include "slicing_kernels.h" /* made by the build: the kernel.h of every slicing */

#define KERNEL_ROW(name) {name##_advance, name##_survey},

const urlua_kernels URLUA_KERNELS[] = {URLUA_SLICING_LIST(KERNEL_ROW) KERNEL_ROW(none)};
