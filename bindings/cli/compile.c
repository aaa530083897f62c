/* A step of the build: writes the C source of what compiled.h declares. Usage: compile OUTPUT */
#include "scripts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int write_bytes(lua_State *L, const void *bytes, size_t size, void *file) {
  (void)L;
  for (size_t i = 0; i < size; i++)
    if (fprintf(file, "%d,", ((const unsigned char *)bytes)[i]) < 0)
      return 1;
  return 0;
}

static bool write_arrays(lua_State *L, FILE *file) {
  for (int i = 0; bind_scripts[i].module; i++) {
    const bind_script *script = &bind_scripts[i];
    if (luaL_loadbuffer(L, (const char *)script->text, script->size, script->chunk) != LUA_OK) {
      (void)fprintf(stderr, "%s\n", lua_tostring(L, -1));
      return false;
    }
    (void)fprintf(file, "static const unsigned char code%d[] = {", i);
    if (lua_dump(L, write_bytes, file, false))
      return false;
    (void)fputs("};\n", file);
    lua_pop(L, 1);
  }
  return true;
}

static void write_index(FILE *file) {
  (void)fputs("const bind_script cli_compiled[] = {\n", file);
  for (int i = 0; bind_scripts[i].module; i++)
    (void)fprintf(file, "{\"%s\", \"%s\", code%d, sizeof code%d},\n", bind_scripts[i].module,
                  bind_scripts[i].chunk, i, i);
  (void)fputs("{NULL, NULL, NULL, 0}};\nconst char cli_compiled_by[] = {", file);
  (void)write_bytes(NULL, lua_ident, strlen(lua_ident) + 1, file);
  (void)fputs("};\n", file);
}

static bool write_source(lua_State *L, const char *path) {
  FILE *file = fopen(path, "w");
  if (!file)
    return false;
  (void)fputs("#include \"cli/compiled.h\"\n", file);
  const bool compiled = write_arrays(L, file);
  write_index(file);
  const bool written = !ferror(file);
  return fclose(file) == 0 && compiled && written;
}

int main(int count, char **words) {
  lua_State *L = count == 2 ? luaL_newstate() : NULL;
  const bool done = L && write_source(L, words[1]);
  if (L)
    lua_close(L);
  if (!done)
    (void)fputs("urlua: cannot write the Lua library as bytecode\n", stderr);
  return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
