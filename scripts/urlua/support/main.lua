-- The frame of a job that is run from the command line.
local check = require "urlua.support.check"
local core = require "urlua.core"
local notice = require "urlua.support.notice"

local function quit(message)
  io.stdout:flush()
  notice("%s", message)
  os.exit(1, true)
end

---@param parser table
---@param body fun(flags: table)
return function(parser, body)
  check.value("the parser", parser, "table")
  check.value("the body", body, "function")
  function parser.error(_, message) quit(message:gsub("%s*\n%s*", "; ") .. " (--help lists the flags)") end
  local done, message = pcall(body, parser:parse())
  if done then return end
  if core.pending_signal() then error(message, 0) end
  quit((tostring(message):gsub("^[^\n]-%.lua:%d+: ", ""):gsub("^ur%.[%w_.]+: ", "")))
end
