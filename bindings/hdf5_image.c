#include "hdf5_image.h"

#ifdef URLUA_HAVE_HDF5

#include <dlfcn.h>
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

/* HDF5 brings some thirty libraries, which take longer to load than a short job takes to run. So it
 * is opened on first use, and reached through this table. Its own macros would call it directly. */
/* clang-format off */
#define SYMBOLS(X) \
  X(H5open) X(H5Eget_auto2) X(H5Eset_auto2) \
  X(H5Acreate2) X(H5Awrite) X(H5Aclose) X(H5Dcreate2) X(H5Dwrite) X(H5Dclose) \
  X(H5Fcreate) X(H5Fflush) X(H5Fget_file_image) X(H5Fclose) \
  X(H5Pcreate) X(H5Pset_fapl_core) X(H5Pset_obj_track_times) X(H5Pclose) \
  X(H5Screate) X(H5Screate_simple) X(H5Sclose) \
  X(H5Tcopy) X(H5Tset_cset) X(H5Tset_size) X(H5Tclose) \
  X(H5T_C_S1_g) X(H5T_NATIVE_LLONG_g) X(H5T_NATIVE_DOUBLE_g) X(H5T_IEEE_F64LE_g) \
  X(H5P_CLS_DATASET_CREATE_ID_g) X(H5P_CLS_FILE_ACCESS_ID_g)
/* clang-format on */
#define MEMBER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
static _Thread_local struct { SYMBOLS(MEMBER) } h5;

enum { TRUNCATE = 2 }; /* H5F_ACC_TRUNC */

static bool find(void *library, const char *name, void *member) {
  void *address = dlsym(library, name);
  memcpy(member, &address, sizeof address);
  return address != NULL;
}

static bool load_hdf5(void) {
  void *library = dlopen(URLUA_HDF5_NAME, RTLD_LAZY);
  if (!library)
    library = dlopen(URLUA_HDF5_FOLDER "/" URLUA_HDF5_NAME, RTLD_LAZY);
#define FOUND(name) &&find(library, #name, (void *)&h5.name)
  return library SYMBOLS(FOUND);
}

static bool open_hdf5(void) {
  static _Thread_local bool loaded;
  loaded = loaded || load_hdf5();
  return loaded && h5.H5open() >= 0;
}

/* The value is on top of the stack. Nothing here may raise a Lua error: handles are open. */
static bool write_attribute(lua_State *L, hid_t file, const char *name) {
  const char *text = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
  const long long whole = lua_tointeger(L, -1);
  const double real = lua_tonumber(L, -1);
  const bool is_whole = lua_isinteger(L, -1);
  const hid_t type = h5.H5Tcopy(text       ? *h5.H5T_C_S1_g
                                : is_whole ? *h5.H5T_NATIVE_LLONG_g
                                           : *h5.H5T_NATIVE_DOUBLE_g);
  const void *value = text ? (const void *)&text : is_whole ? (const void *)&whole : &real;
  if (text) {
    h5.H5Tset_size(type, H5T_VARIABLE);
    h5.H5Tset_cset(type, H5T_CSET_UTF8);
  }
  const hid_t space = h5.H5Screate(H5S_SCALAR);
  const hid_t attribute = h5.H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool done = attribute >= 0 && h5.H5Awrite(attribute, type, value) >= 0;
  h5.H5Aclose(attribute);
  h5.H5Sclose(space);
  h5.H5Tclose(type);
  return done;
}

/* The value is a string of doubles. Without time stamps, equal data give equal files. */
static bool write_dataset(lua_State *L, hid_t file, const char *name) {
  size_t bytes = 0;
  const char *values = lua_type(L, -1) == LUA_TSTRING ? lua_tolstring(L, -1, &bytes) : "";
  const hsize_t count = bytes / sizeof(double);
  const hid_t space = h5.H5Screate_simple(1, &count, NULL),
              options = h5.H5Pcreate(*h5.H5P_CLS_DATASET_CREATE_ID_g);
  h5.H5Pset_obj_track_times(options, false);
  const hid_t set =
      h5.H5Dcreate2(file, name, *h5.H5T_IEEE_F64LE_g, space, H5P_DEFAULT, options, H5P_DEFAULT);
  const bool done = set >= 0 && h5.H5Dwrite(set, *h5.H5T_NATIVE_DOUBLE_g, H5S_ALL, H5S_ALL,
                                            H5P_DEFAULT, values) >= 0;
  h5.H5Dclose(set);
  h5.H5Pclose(options);
  h5.H5Sclose(space);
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
  const hid_t access = h5.H5Pcreate(*h5.H5P_CLS_FILE_ACCESS_ID_g);
  h5.H5Pset_fapl_core(access, 1 << 16, false);
  const hid_t file = h5.H5Fcreate("/dev/null/urlua", TRUNCATE, H5P_DEFAULT, access);
  bool done = file >= 0 && write_each(L, 1, file, write_attribute) &&
              write_each(L, 2, file, write_dataset) && h5.H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
  const ssize_t size = done ? h5.H5Fget_file_image(file, NULL, 0) : 0;
  *image = (urlua_bytes){size > 0 ? malloc((size_t)size) : NULL, (size_t)size};
  done = image->data && h5.H5Fget_file_image(file, image->data, image->size) == size;
  h5.H5Fclose(file);
  h5.H5Pclose(access);
  return done;
}

/* hdf5_image(attributes, datasets) */
static int core_hdf5_image(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  luaL_checktype(L, 2, LUA_TTABLE);
  urlua_bytes *image = bind_bytes(L);
  H5E_auto2_t report;
  void *context;
  if (!open_hdf5())
    return bind_failure(L, "snapshots need HDF5, and " URLUA_HDF5_NAME " cannot be loaded");
  h5.H5Eget_auto2(H5E_DEFAULT, &report, &context);
  h5.H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const bool done = build_image(L, image);
  h5.H5Eset_auto2(H5E_DEFAULT, report, context);
  return done ? bind_push_bytes(L, image) : bind_failure(L, "HDF5 could not build the snapshot");
}

void bind_open_hdf5(lua_State *L) {
  lua_pushcfunction(L, core_hdf5_image);
  lua_setfield(L, -2, "hdf5_image");
}

#else

void bind_open_hdf5(lua_State *L) { (void)L; }

#endif
