-- For `luarocks --lua-version 5.4 make`, in a checkout. It installs the module for stock Lua.
rockspec_format = "3.0"
package = "urlua"
version = "dev-1"
source = { url = "git+file://." }
description = { summary = "Self-gravitating ultrarelativistic fluids in spherical symmetry" }
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "cmake",
  variables = {
    CMAKE_INSTALL_PREFIX = "$(PREFIX)",
    URLUA_MODULE_DIR = "$(LIBDIR)",
    URLUA_MODULE_ONLY = "ON",
    URLUA_TESTS = "OFF",
  },
  copy_directories = { "docs", "examples" },
}
