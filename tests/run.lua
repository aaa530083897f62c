-- Runs one LuaUnit suite in a fresh folder. Usage: urlua run.lua BUILD SUITE [LuaUnit options]
local here = arg[0]:match "^(.*)/" or "."
package.path = here .. "/?.lua;" .. package.path

local support = require "support"
support.start(here, arg[1])
Test = require((arg[2]:gsub("[^/]*$", "test_%0", 1)))
local failures = require("luaunit").LuaUnit.run("--verbose", table.unpack(arg, 3))
support.finish()
os.exit(failures == 0, true)
