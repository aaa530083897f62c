-- Edge tracking. The two runs of a narrow bracket follow the critical solution, and part along its
-- growing mode. While they are still close, the straight line between them is a new family that
-- crosses the threshold, and searching it buys as many digits again.
local check = require "urlua.support.check"
local narrow = require "urlua.search.narrow"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"
local bracket = require "urlua.search.bracket"

local edge = {}

-- The line's departure from a true solution is about the square of this.
local SEPARATION = 1e-4
local TOLERANCE = 1e-13
local MAX_STEPS = 1000000

local function separation(a, b)
  if a.regrids ~= b.regrids then return 0 end
  return math.max(math.abs(a.mean_density / b.mean_density - 1), math.abs(a.compactness / b.compactness - 1))
end

--- Steps the two ends of a line together until they part, or `watch` returns true for the first.
---@param line urlua.Line
---@param watch? fun(sim: urlua.Simulation): boolean?
---@return urlua.Simulation, urlua.Simulation, boolean stopped
function edge.follow(line, watch)
  local a, b = line.runs:simulation(line.dispersed.p), line.runs:simulation(line.collapsed.p)
  local stopped = false
  local result = a:run { steps = MAX_STEPS, collapse = false, each = function()
    b:step()
    stopped = watch and watch(a) or false
    return stopped or separation(a, b) > SEPARATION
  end }
  check.not_interrupted()
  if result.reason ~= "stopped" then
    check.fail('edge tracking lost the bracket: the pair ended with "%s" before it parted', result.message or result.reason)
  end
  return a, b, stopped
end

--- Searches the line between two states that `follow` returned.
---@param previous urlua.Line
---@param a urlua.Simulation
---@param b urlua.Simulation
---@param exponent? number an estimate, to aim by
---@return urlua.Line
function edge.search(previous, a, b, exponent)
  local context = check.merged(previous.runs.context, { stage = (previous.runs.context.stage or 0) + 1 })
  context.resolution = nil
  local runs, scale = trials.new(function(weight) return a:blend(b, weight) end, context), 1 / separation(a, b)
  local dispersed, collapsed = bracket.verify(runs, { 0, 1 })
  dispersed, collapsed = narrow.run(runs, dispersed, collapsed,
    { tolerance = TOLERANCE, scale = scale, exponent = exponent, rungs = scaling.rungs })
  return { runs = runs, dispersed = dispersed, collapsed = collapsed, scale = scale, reach = 0.9 / scale }
end

return edge
