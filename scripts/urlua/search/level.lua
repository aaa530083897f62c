-- Everything that is measured at one resolution: the threshold, and the exponent from a fit that edge
-- tracking carries deeper until it has settled.
local audit = require "urlua.search.audit"
local bracket = require "urlua.search.bracket"
local check = require "urlua.support.check"
local continuum = require "urlua.search.continuum"
local edge = require "urlua.search.edge"
local narrow = require "urlua.search.narrow"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

local level = {}

local MAX_STAGES = 10
local MAX_REACH = 0.5
local NO_LAW = 0.03
-- The fit needs this, whatever bracket the user asks for.
local FIT_TOLERANCE = 1e-13
-- The bracket of a level with no fit, over the threshold's step between levels.
local SHARPNESS = 0.025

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
---@field audit? string of the first level: "passed", "recovered" or "overturned"
---@field lawful? boolean the scaling law held down to the bracket
---@field beyond_table? string as for a run
---@field aim? number a rough exponent, to aim by
---@field work number cell updates
---@field trials urlua.Trial[] each with its `stage` and its `distance` from the threshold

-- Looks for the two fates on either side of an expected threshold, from `reach` outward.
local function straddle(runs, expected, reach)
  local toward, found = expected.sign * math.abs(expected.threshold), {}
  while reach < MAX_REACH and not (found.dispersal and found.collapse) do
    for _, side in ipairs { { "dispersal", -1 }, { "collapse", 1 } } do
      if not found[side[1]] then
        local trial = runs:run(expected.threshold + side[2] * toward * reach)
        found[trials.side(trial) or "neither"] = trial
      end
    end
    reach = 5 * reach
  end
  return found.dispersal, found.collapse
end

--- Narrows a bracket, which it first looks for within `reach` of what an earlier level expects.
---@param options urlua.SearchOptions
---@param context urlua.Context
---@param expected? { threshold: number, sign: integer }
---@param reach number relative
---@param narrowing urlua.Narrowing
---@return urlua.Line
function level.line(options, context, expected, reach, narrowing)
  local runs, dispersed, collapsed = trials.new(options.family, context), nil, nil
  if expected then dispersed, collapsed = straddle(runs, expected, reach) end
  if not (dispersed and collapsed) then dispersed, collapsed = bracket.start(runs, options) end
  local a, b, exponent = narrow.run(runs, dispersed, collapsed, check.merged(narrowing, { method = options.method }))
  return check.merged(scaling.line(runs, a, b), { exponent = exponent })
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
  best.mass = best.fit and not options.final_masses and scaling.mass(best, best.fit, jobs)
  return lines, best
end

local function describe(lines, resolution)
  local a, b = lines[1].dispersed.p, lines[1].collapsed.p
  local result = { resolution = resolution, lo = math.min(a, b), hi = math.max(a, b), threshold = 0.5 * (a + b),
    sign = b > a and 1 or -1, cells = lines[1].dispersed.cells, stages = #lines - 1, work = 0, trials = {} }
  for stage, line in ipairs(lines) do
    for _, trial in ipairs(line.runs.all) do
      local distance = scaling.relative_distance(line, trial, line.fit)
      table.insert(result.trials, check.merged(trial, { stage = stage - 1, distance = distance }))
      result.beyond_table = result.beyond_table or trial.beyond_table
      result.work = result.work + trial.steps * trial.cells
    end
  end
  return result
end

--- `coarser` is an earlier level, to start from.
---@param options urlua.MeasureOptions
---@param context table as for trials, with the resolution
---@param coarser? urlua.Level
---@param jobs integer
---@return urlua.Level
function level.measure(options, context, coarser, jobs)
  -- The first run doubles as the ladder's first rung.
  local function find(within)
    return level.line(options, within, coarser, scaling.rungs[1], {
      tolerance = math.min(options.tolerance, FIT_TOLERANCE), rungs = scaling.rungs,
      threshold = coarser and coarser.threshold, exponent = coarser and coarser.exponent and coarser.exponent.value })
  end
  -- The rules are the same at every resolution, so the first level is audited for all.
  local first, verdict
  if coarser then first = find(context) else first, verdict = audit.fates(context, find) end
  local lawful, lines, best = audit.lawful(first), settle(first, options, jobs)
  local result = check.merged(describe(lines, context.resolution), { audit = verdict, lawful = lawful })
  result.exponent, result.mass_exponent = best.fit and { value = best.fit.value, error = best.fit.error }, best.mass
  for stage, line in ipairs(lines) do
    if line == best then result.fitted_stage = stage - 1 end
  end
  return result
end

--- The first level of a job that wants the threshold alone.
---@param options urlua.MeasureOptions
---@param context table as for trials, with the resolution
---@param tolerance number
---@return urlua.Level
function level.first_threshold(options, context, tolerance)
  local line, verdict = audit.fates(context, function(within) return level.line(options, within, nil, 0, { tolerance = tolerance }) end)
  return check.merged(describe({ line }, context.resolution), { audit = verdict, aim = line.exponent, lawful = audit.lawful(line) })
end

--- A level with no fit. Its bracket is just narrow enough to show how far the threshold has moved, so
--- two runs make it if the forecast is good.
---@param options urlua.MeasureOptions
---@param context table as for trials, with the resolution
---@param coarser urlua.Level[]
---@param exponent? number an estimate, to aim by
---@return urlua.Level
function level.threshold(options, context, coarser, exponent)
  local threshold, shift = continuum.forecast(coarser)
  local reach = #coarser < 3 and shift or 0.45 * SHARPNESS * shift
  local tolerance = #coarser < 3 and math.min(0.1 * SHARPNESS * shift, options.rough_tolerance) or SHARPNESS * shift
  local line = level.line(options, context, { threshold = threshold, sign = coarser[1].sign },
    math.min(reach, scaling.rungs[1]), { tolerance = tolerance, exponent = exponent })
  return check.merged(describe({ line }, context.resolution), { lawful = coarser[#coarser].lawful })
end

return level
