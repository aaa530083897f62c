# urlua::urlua is the engine and urlua::cli the executable. urlua::lua, for hosting Lua, needs Lua's
# development files as well.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND AND NOT TARGET PkgConfig::URLUA_LUA)
  pkg_search_module(URLUA_LUA QUIET IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/urlua-targets.cmake)
