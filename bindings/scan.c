#include "scan.h"

#include <math.h>
#include <string.h>

enum { MAX_WANTED = 16, MAX_DIGITS = 63 };
enum { TEXT = 1, START, LINE, SEPARATOR, MARK, WIDTH, POSITIONS, ARRAYS, LINES };

typedef struct {
  char separator, mark; /* a space stands for any blanks; the mark is 0 until it is settled */
  lua_Integer width, wanted, positions[MAX_WANTED];
} layout;

static bool blank(char c) { return c == ' ' || c == '\t'; }

/* A finite decimal number, perhaps quoted or with Fortran's D. */
static bool parse(lua_State *L, const char *from, const char *to, char mark, double *value) {
  char digits[MAX_DIGITS + 1];
  size_t count = 0;
  const bool quoted = to - from > 2 && *from == '"' && to[-1] == '"';
  for (const char *c = from + quoted; c < to - quoted; c++) {
    if (count == MAX_DIGITS || !*c || !(*c == mark || strchr("0123456789+-eEdD", *c)))
      return false;
    digits[count++] = (char)(*c == mark ? '.' : *c == 'd' || *c == 'D' ? 'e' : *c);
  }
  digits[count] = 0;
  if (!lua_stringtonumber(L, digits))
    return false;
  *value = lua_tonumber(L, -1);
  lua_pop(L, 1);
  return isfinite(*value);
}

static bool parse_line(lua_State *L, const layout *form, const char *at, const char *end,
                       double *values) {
  for (lua_Integer column = 1; column <= form->width; column++) {
    while (at < end && blank(*at) && (*at != form->separator || *at == ' '))
      at++;
    const char *from = at;
    while (at < end && !blank(*at) && *at != form->separator && !strchr("#!%", *at))
      at++;
    if (at == from || (*from == '"') != (at[-1] == '"') || *from == '/' ||
        (*from == '-' && from[1] == '-'))
      return false;
    for (lua_Integer i = 0; i < form->wanted; i++)
      if (form->positions[i] == column && !parse(L, from, at, form->mark, &values[i]))
        return false;
    while (at < end && *at == ' ' && form->separator != ' ')
      at++;
    if (column < form->width &&
        !(at < end && (form->separator == ' ' ? blank(*at) : *at++ == form->separator)))
      return false;
  }
  while (at < end && (blank(*at) || *at == form->separator))
    at++;
  return at == end;
}

/* scan(text, start, line, separator, mark, width, positions, arrays, lines) appends rows to the
 * arrays, and their line numbers to `lines`. Returns the start and the number of the first line
 * that is not plain. */
static int core_scan(lua_State *L) {
  const urlua_bytes text = bind_check_bytes(L, TEXT);
  lua_Integer start = luaL_checkinteger(L, START), line = luaL_checkinteger(L, LINE),
              count = luaL_len(L, LINES);
  layout form = {*luaL_checkstring(L, SEPARATOR),
                 *luaL_checkstring(L, MARK),
                 luaL_checkinteger(L, WIDTH),
                 luaL_len(L, POSITIONS),
                 {0}};
  luaL_argcheck(L, form.wanted <= MAX_WANTED && start >= 1, POSITIONS, "out of range");
  luaL_checkstack(L, MAX_WANTED + 2, NULL);
  lua_settop(L, LINES);
  for (lua_Integer i = 0; i < form.wanted; i++) {
    lua_geti(L, POSITIONS, i + 1);
    form.positions[i] = lua_tointeger(L, -1);
    lua_pop(L, 1);
    lua_geti(L, ARRAYS, i + 1);
  }
  for (; (size_t)start <= text.size; line++) {
    const char *at = (const char *)text.data + start - 1,
               *end = memchr(at, '\n', text.size + 1 - (size_t)start);
    double values[MAX_WANTED] = {0};
    if (!end || !parse_line(L, &form, at, end - (end > at && end[-1] == '\r'), values))
      break;
    lua_pushinteger(L, line);
    lua_seti(L, LINES, ++count);
    for (lua_Integer i = 0; i < form.wanted; i++) {
      lua_pushnumber(L, values[i]);
      lua_seti(L, LINES + 1 + (int)i, count);
    }
    start += end - at + 1;
  }
  lua_pushinteger(L, start);
  lua_pushinteger(L, line);
  return 2;
}

/* count_byte(text, byte) */
static int core_count_byte(lua_State *L) {
  const urlua_bytes text = bind_check_bytes(L, 1);
  const char byte = *luaL_checkstring(L, 2);
  lua_Integer count = 0;
  for (size_t i = 0; i < text.size; i++)
    count += ((const char *)text.data)[i] == byte;
  lua_pushinteger(L, count);
  return 1;
}

void bind_open_scan(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"scan", core_scan}, {"count_byte", core_count_byte}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
