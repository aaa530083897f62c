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
---@param wording? string[][]
return function(parser, body, wording)
  check.value("the parser", parser, "table")
  check.value("the body", body, "function")
  check.value("the wording", wording, "list?")
  function parser.error(_, message) quit(message:gsub("%s*\n%s*", "; ") .. " (--help lists the flags)") end
  local done, message = pcall(body, parser:parse())
  if done then return end
  if core.pending_signal() then error(message, 0) end
  message = tostring(message):gsub("^[^\n]-%.lua:%d+: ", ""):gsub("^ur%.[%w_.]+: ", "")
  for _, rule in ipairs(wording or {}) do message = message:gsub(rule[1], rule[2]) end
  quit(message)
end
