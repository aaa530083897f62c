-- Everything that is measured at one resolution: the threshold, and the exponent from a fit that edge
-- tracking carries deeper until it has settled.
local bracket = require "urlua.critical.bracket"
local check = require "urlua.check"
local edge = require "urlua.critical.edge"
local narrow = require "urlua.critical.narrow"
local scaling = require "urlua.critical.scaling"
local trials = require "urlua.critical.trials"

local level = {}

local MAX_STAGES = 10
local NO_LAW = 0.03
-- The fit needs this, whatever bracket the user asks for.
local FIT_TOLERANCE = 1e-13

---@class urlua.Level
---@field resolution number
---@field cells integer
---@field lo number
---@field hi number
---@field threshold number
---@field exponent? { value: number, error: number }
---@field mass_exponent? { value: number, error: number }
---@field sign integer 1 if a larger p collapses, else -1
---@field stages integer of edge tracking
---@field fitted_stage? integer the one that gave the exponent
---@field work number cell updates
---@field trials urlua.Trial[] each with its `stage` and its `distance` from the threshold

local function first_line(runs, options, coarser)
  local dispersed, collapsed
  if coarser then
    -- The first run doubles as the ladder's first rung.
    local toward = coarser.sign * math.abs(coarser.threshold)
    for widening = 0, 3 do
      local reach = scaling.rungs[1] * 5 ^ widening
      dispersed = dispersed or runs:run(coarser.threshold - toward * reach)
      collapsed = collapsed or runs:run(coarser.threshold + toward * reach)
      dispersed, collapsed = dispersed.reason == "dispersal" and dispersed, collapsed.reason == "collapse" and collapsed
    end
  end
  if not (dispersed and collapsed) then dispersed, collapsed = bracket.start(runs, options) end
  dispersed, collapsed = narrow.run(runs, dispersed, collapsed, { tolerance = math.min(options.tolerance, FIT_TOLERANCE),
    method = options.method, rungs = scaling.rungs, threshold = coarser and coarser.threshold,
    exponent = coarser and coarser.exponent and coarser.exponent.value })
  return scaling.line(runs, dispersed, collapsed)
end

local function fit_error(line) return line.fit and line.fit.error or math.huge end

-- Tracking goes on while the transient limits the fit and each stage helps. It also goes on where there
-- is hardly a law at all: a stage that starts after an early shock has left is free of its noise.
local function worth_tracking(best, latest, accuracy)
  if fit_error(best) > math.max(NO_LAW, accuracy) then return true end
  return best == latest and best.fit.error > 0.5 * accuracy and best.fit.transient > 0.5 * best.fit.error
end

-- Returns the lines, and the one whose fit has the least error.
local function settle(line, options, jobs)
  local fit_of = options.fit or scaling.density
  local lines, best = { line }, line
  line.fit = fit_of(line, jobs)
  while options.edge_tracking and #lines <= MAX_STAGES and worth_tracking(best, line, options.accuracy) do
    local a, b = edge.follow(line)
    line = edge.search(line, a, b, fit_error(best) < NO_LAW and best.fit.value or nil)
    line.fit = fit_of(line, jobs)
    if fit_error(line) < 0.7 * fit_error(best) then best = line end
    lines[#lines + 1] = line
  end
  best.mass = best.fit and scaling.mass(best, best.fit, jobs)
  return lines, best
end

--- `coarser` is an earlier level, to start from.
---@param options urlua.MeasureOptions
---@param context table as for trials, with the resolution
---@param coarser? urlua.Level
---@param jobs integer
---@return urlua.Level
function level.measure(options, context, coarser, jobs)
  local first = first_line(trials.new(options.family, context), options, coarser)
  local lines, best = settle(first, options, jobs)
  local a, b = first.dispersed.p, first.collapsed.p
  local result = { resolution = context.resolution, lo = math.min(a, b), hi = math.max(a, b), threshold = 0.5 * (a + b),
    sign = b > a and 1 or -1, cells = first.dispersed.cells, stages = #lines - 1, work = 0, trials = {},
    exponent = best.fit and { value = best.fit.value, error = best.fit.error }, mass_exponent = best.mass }
  for stage, line in ipairs(lines) do
    if line == best then result.fitted_stage = stage - 1 end
    for _, trial in ipairs(line.runs.all) do
      local distance = scaling.relative_distance(line, trial, line.fit)
      table.insert(result.trials, check.merged(trial, { stage = stage - 1, distance = distance }))
      result.work = result.work + trial.steps * trial.cells
    end
  end
  return result
end

return level
