-- Runs a simulation far past its verdict, to see whether that stands.
local check = require "urlua.support.check"
local criteria = require "urlua.criteria"
local slicings = require "urlua.slicing.list"

local hindsight = {}

-- Far past: a fall in density fifty times that of the default rule, or three times the wait of a bound star.
local DROP, QUIET = 100, 150
-- A run that is neither confirmed nor overturned in this many steps a cell keeps its verdict.
local STEPS_A_CELL = 200

--- Returns the true fate if it lies on the other side of the threshold, else nil.
---@param sim urlua.Simulation
---@param verdict string
---@return string?
function hindsight.run_on(sim, verdict)
  if sim.options.gravity ~= "on" then return nil end
  local run = { steps = math.max(STEPS_A_CELL * sim.cells, 3 * sim.steps), bound = criteria.bound(QUIET) }
  if verdict == "collapse" then
    run.collapse, run.dispersal = slicings.find(sim.options.slicing).beyond_doubt(sim), true
  else
    run.collapse, run.dispersal = true, criteria.dispersal(sim.Gamma, DROP)
  end
  local reason = sim:run(run).reason
  check.not_interrupted()
  if verdict == "collapse" then return (reason == "dispersal" or reason == "bound") and reason or nil end
  return reason == "collapse" and reason or nil
end

return hindsight
