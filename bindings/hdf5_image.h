/* HDF5 snapshots. The file is built in memory and handed back as a string, so that it reaches the
 * disk atomically like every other file, and a full disk never meets the HDF5 library. */
#ifndef URLUA_HDF5_IMAGE_H
#define URLUA_HDF5_IMAGE_H

#include "support.h"

void bind_open_hdf5(lua_State *L);

#endif
