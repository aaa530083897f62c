-- How often something happens in a run. A cadence only watches: it never shortens a step, so it
-- cannot change the evolution.
local core = require "urlua.core"

local cadence = {}

--- Returns a function to ask after each step. `steps`, `time` and `growth` depend on the state alone,
--- so they keep their rhythm across a restart.
---@param options { steps?: integer, time?: number, growth?: number, wall?: number }
---@param sim urlua.Simulation
---@return fun(): boolean
function cadence.new(options, sim)
  local meters = {}
  if options.steps then meters[#meters + 1] = function() return sim.steps // options.steps end end
  if options.time then meters[#meters + 1] = function() return sim.t // options.time end end
  if options.growth then
    local unit = core.log(options.growth)
    meters[#meters + 1] = function() return core.log(sim.peak_central_density) // unit end
  end
  local marks, last = {}, core.clock()
  for i, meter in ipairs(meters) do marks[i] = meter() end
  return function()
    local due = options.wall and core.clock() - last >= options.wall or false
    for i, meter in ipairs(meters) do
      local mark = meter()
      due, marks[i] = due or mark ~= marks[i], mark
    end
    if due and options.wall then last = core.clock() end
    return due
  end
end

return cadence
