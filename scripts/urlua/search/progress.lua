-- Shows a search's runs on standard error: one live line on a terminal, a line a run in a log.
local core = require "urlua.core"

local progress = {}

--- Returns a function to call with each run, and one that clears the live line.
---@return fun(trial: urlua.Trial), fun()
function progress.new()
  local live = core.is_terminal(2)
  local function show(trial)
    local line = ("%d cells%s: p = %.16g, %s after %d steps"):format(trial.cells,
      trial.stage and ", edge stage " .. trial.stage or "", trial.p, trial.reason, trial.steps)
    io.stderr:write(live and "\r" .. line:sub(1, 79) .. "\27[K" or line .. "\n")
  end
  return show, function() io.stderr:write(live and "\r\27[K" or "") end
end

return progress
