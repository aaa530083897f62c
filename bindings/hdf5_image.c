#include "hdf5_image.h"

#ifdef URLUA_HAVE_HDF5

#include <hdf5.h>
#include <stdlib.h>

/* The value is on top of the stack. Nothing here may raise a Lua error: handles are open. */
static bool write_attribute(lua_State *L, hid_t file, const char *name) {
  const char *text = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
  const long long whole = lua_tointeger(L, -1);
  const double real = lua_tonumber(L, -1);
  const bool is_whole = lua_isinteger(L, -1);
  const hid_t type = H5Tcopy(text ? H5T_C_S1 : is_whole ? H5T_NATIVE_LLONG : H5T_NATIVE_DOUBLE);
  const void *value = text ? (const void *)&text : is_whole ? (const void *)&whole : &real;
  if (text) {
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
  }
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool done = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
  H5Aclose(attribute);
  H5Sclose(space);
  H5Tclose(type);
  return done;
}

/* The value is a string of doubles. Without time stamps, equal data give equal files. */
static bool write_dataset(lua_State *L, hid_t file, const char *name) {
  size_t bytes = 0;
  const char *values = lua_type(L, -1) == LUA_TSTRING ? lua_tolstring(L, -1, &bytes) : "";
  const hsize_t count = bytes / sizeof(double);
  const hid_t space = H5Screate_simple(1, &count, NULL), options = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_obj_track_times(options, false);
  const hid_t set =
      H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, options, H5P_DEFAULT);
  const bool done =
      set >= 0 && H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
  H5Dclose(set);
  H5Pclose(options);
  H5Sclose(space);
  return done;
}

/* The list holds a name, then its value, and so on. */
static bool write_each(lua_State *L, int list, hid_t file,
                       bool (*write)(lua_State *, hid_t, const char *)) {
  bool done = true;
  for (lua_Integer i = 1; done && i < (lua_Integer)lua_rawlen(L, list); i += 2) {
    const bool named = lua_rawgeti(L, list, i) == LUA_TSTRING;
    lua_rawgeti(L, list, i + 1);
    done = named && write(L, file, lua_tostring(L, -2));
    lua_pop(L, 2);
  }
  return done;
}

static bool build_image(lua_State *L, urlua_bytes *image) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fapl_core(access, 1 << 16, false);
  const hid_t file = H5Fcreate("/dev/null/urlua", H5F_ACC_TRUNC, H5P_DEFAULT, access);
  bool done = file >= 0 && write_each(L, 1, file, write_attribute) &&
              write_each(L, 2, file, write_dataset) && H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
  const ssize_t size = done ? H5Fget_file_image(file, NULL, 0) : 0;
  *image = (urlua_bytes){size > 0 ? malloc((size_t)size) : NULL, (size_t)size};
  done = image->data && H5Fget_file_image(file, image->data, image->size) == size;
  H5Fclose(file);
  H5Pclose(access);
  return done;
}

/* hdf5_image(attributes, datasets) */
static int core_hdf5_image(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  luaL_checktype(L, 2, LUA_TTABLE);
  urlua_bytes *image = bind_bytes(L);
  bool done;
  H5E_BEGIN_TRY { done = build_image(L, image); }
  H5E_END_TRY;
  return done ? bind_push_bytes(L, image) : bind_failure(L, "HDF5 could not build the snapshot");
}

void bind_open_hdf5(lua_State *L) {
  lua_pushcfunction(L, core_hdf5_image);
  lua_setfield(L, -2, "hdf5_image");
}

#else

void bind_open_hdf5(lua_State *L) { (void)L; }

#endif
