-- Edge tracking. The two runs of a narrow bracket follow the critical solution, and part along its
-- growing mode. While they are still close, the straight line between them is a new family that
-- crosses the threshold, and searching it buys as many digits again.
local check = require "urlua.support.check"
local core = require "urlua.core"
local instance = require "urlua.run.instance"
local narrow = require "urlua.search.narrow"
local run = require "urlua.run.loop"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

local edge = {}

-- The line's departure from a true solution is about the square of this.
local SEPARATION = 1e-4
local TOLERANCE = 1e-13
local MAX_STEPS = 1000000

local function separation(a, b)
  if a.regrids ~= b.regrids then return 0 end
  return math.max(math.abs(a.mean_density / b.mean_density - 1), math.abs(a.compactness / b.compactness - 1))
end

-- Returns whether it was `watch` that stopped them.
local function part(a, b, watch)
  local stopped, step = false, run.stepper(b)
  local result = a:run { steps = MAX_STEPS, collapse = false, each = function()
    local done, message = step()
    if not done then check.fail("the evolution failed: %s", message) end
    stopped = watch and watch(a) or false
    return stopped or separation(a, b) > SEPARATION
  end }
  check.not_interrupted()
  if result.reason ~= "stopped" then
    check.fail('edge tracking lost the bracket: the pair ended with "%s" before it parted', result.message or result.reason)
  end
  return stopped
end

--- Steps the two ends of a line together until they part, or `watch` returns true for the first.
---@param line urlua.Line
---@param watch? fun(sim: urlua.Simulation): boolean?
---@param margin? number widens the bracket by this much a side, over the line's scale, so that the two part sooner
---@return urlua.Simulation, urlua.Simulation, boolean stopped
function edge.follow(line, watch, margin)
  local wider = (margin or 0) * line.scale * scaling.direction(line)
  local a, b = line.runs:simulation(line.dispersed.p - wider), line.runs:simulation(line.collapsed.p + wider)
  return a, b, part(a, b, watch)
end

-- Another grid moves the threshold by more than the two states differ, so the line is first drawn out, threefold each time.
local WIDENINGS = 5
local SPAN = 3 ^ WIDENINGS

--- The line between two states, on a grid with another number of points.
---@param ends urlua.Simulation[]
---@param cells integer
---@return urlua.Family
function edge.resampled(ends, cells)
  local a, b = ends[1], ends[2]
  a, b = instance.dress_like(core.resample(a, cells), a), instance.dress_like(core.resample(b, cells), b)
  for _ = 1, WIDENINGS do a, b = a:blend(b, -1), a:blend(b, 2) end
  return function(weight) return a:blend(b, math.min(math.max(0.5 + (weight - 0.5) / SPAN, -1), 2)) end
end

--- The line that follows from a family's threshold, which is known to well within `margin`.
---@param family urlua.Family
---@param threshold number
---@param margin number
---@return urlua.Family family, number scale
function edge.onward(family, threshold, margin)
  local a, b = family(threshold - margin), family(threshold + margin)
  part(a, b)
  return function(weight) return a:blend(b, math.min(math.max(weight, -1), 2)) end, 1 / separation(a, b)
end

-- A sharp line has its ladder this much nearer the threshold. That puts a window midway between the
-- nonlinear terms and round-off, where both are below 1e-6.
local SHARP = 0.2

--- Searches the line between two states that `follow` returned. Nil if the line does not cross the threshold:
--- on other cells, or because the fates were those of noise.
---@param previous urlua.Line
---@param a urlua.Simulation
---@param b urlua.Simulation
---@param options? { exponent?: number, cells?: integer, sharp?: boolean } an estimate to aim by; a grid to move to; see SHARP
---@return urlua.Line?
function edge.search(previous, a, b, options)
  options = options or {}
  local cells, depth = options.cells, options.sharp and SHARP or 1
  local context = check.merged(previous.runs.context, { stage = (previous.runs.context.stage or 0) + 1 })
  context.resolution = nil
  local family = cells and edge.resampled({ a, b }, cells) or function(weight) return a:blend(b, weight) end
  local runs, scale, ends = trials.new(family, context), depth / separation(a, b), cells and { -SPAN, SPAN } or { 0, 1 }
  if not (trials.side(runs:run(ends[1])) == "dispersal" and runs:run(ends[2]).reason == "collapse") then return nil end
  local dispersed, collapsed = narrow.run(runs, runs:run(ends[1]), runs:run(ends[2]),
    { tolerance = TOLERANCE / depth, scale = scale, exponent = options.exponent,
      rungs = table.move(scaling.rungs, 2, #scaling.rungs, 1, {}) })
  local middle = 0.5 * (dispersed.p + collapsed.p)
  return { runs = runs, dispersed = dispersed, collapsed = collapsed, scale = scale, reach = 0.9 / scale, depth = depth,
    ends = cells and { family(middle - 0.5), family(middle + 0.5) } or { a, b }, centre = cells and 0.5 or middle }
end

return edge
