-- A measurement: one resolution in full, the exponent from a few more, and the threshold from as many as it needs.
local audit = require "urlua.search.audit"
local continuum = require "urlua.search.continuum"
local exponent = require "urlua.search.exponent"
local follower = require "urlua.search.follower"
local level = require "urlua.search.level"
local plan = require "urlua.search.plan"
local workers = require "urlua.cluster.workers"

local measure = {}

local MAX_LEVELS = 14

local function settled(threshold, levels, added, options)
  local last = added[#added]
  return threshold.error <= options.threshold_accuracy * math.abs(threshold.value) or #levels >= MAX_LEVELS
    or last and #levels > 3 and last.work > math.min(#last.trials * options.longest_run, options.largest_level)
end

-- Goes on from the levels that have one, for the threshold alone. Returns it, and the levels that were added.
local function refine_threshold(base, known, options, context)
  local levels, added = {}, {}
  for _, each in ipairs(known) do
    levels[#levels + 1] = each.threshold and each.resolution == plan.resolution(#levels + 1) and each or nil
  end
  while true do
    local threshold = #levels >= 3 and continuum.threshold(levels, options.second_order)
    if threshold and settled(threshold, levels, added, options) then return threshold, added end
    added[#added + 1] = follower.threshold(base, options, plan.context(#levels + 1, context), levels)
    levels[#levels + 1] = added[#added]
  end
end

-- A level that fitted a stage of edge tracking takes its threshold, and those runs, from the level that found it
-- at the same resolution; or just the figures, from the nearest. Returns the levels that are left.
local function join(levels, added)
  local sources, taken, left = table.move(added, 1, #added, #levels + 1, table.move(levels, 1, #levels, 1, {})), {}, {}
  for _, each in ipairs(levels) do
    local nearest, gap = nil, math.huge
    for _, other in ipairs(not each.threshold and sources or {}) do
      local apart = other.sign and math.abs(math.log(other.resolution / each.resolution))
      if apart and apart < gap then nearest, gap = other, apart end
    end
    if nearest then each.lo, each.hi, each.threshold = nearest.lo, nearest.hi, nearest.threshold end
    if gap == 0 then
      table.move(nearest.trials, 1, #nearest.trials, #each.trials + 1, each.trials)
      each.work, taken[nearest] = each.work + nearest.work, true
    end
  end
  for _, each in ipairs(added) do left[#left + 1] = not taken[each] and each or nil end
  return left
end

-- Noise far below the threshold's error is of no account, so the probes start not far under that.
local function add_noise(threshold, line)
  local a, b = line.dispersed.p, line.collapsed.p
  threshold.noise = audit.noise(line.runs, a, b, line.lawful and math.huge or math.max(math.abs(b - a), threshold.error / 100))
  threshold.error = threshold.error + 2 * threshold.noise
end

-- The finest bracket that meets the tolerance; the first level's, at least.
local function add_bracket(threshold, levels, tolerance)
  for _, each in ipairs(levels) do
    if each.audit or each.bracketed and each.hi - each.lo <= tolerance * math.abs(each.lo) then
      threshold.lo, threshold.hi = each.lo, each.hi
    end
  end
end

---@class urlua.ContinuumThreshold
---@field value number
---@field error number
---@field lo number the bracket on one grid
---@field hi number
---@field noise number as for a search
---@field converged boolean the error meets its aim
---@field drifting? boolean the levels show no limit

---@class urlua.Measurement
---@field Gamma? number
---@field slicing? string
---@field beyond_table? string as for a run
---@field converged boolean the resolutions agree on the exponent, to the accuracy
---@field accuracy number
---@field runs integer
---@field threshold urlua.ContinuumThreshold
---@field audit string "passed", "recovered" or "overturned"
---@field exponent? { value: number, error: number } from the peak density; nil if there is no power law
---@field mass_exponent? { value: number, error: number } from the final masses, where the slicing crosses the horizon
---@field mass_constant? { value: number, error: number } there, K of M = K |p - p*|^exponent
---@field mass_range? number[] the distances |p - p*| that those two were fitted over
---@field masses? urlua.MassRow[] the final masses, from the threshold outward
---@field levels urlua.Level[]
---@field threshold_levels urlua.Level[] finer ones, with no exponent

---@param options urlua.Plan
---@param context urlua.Context
---@return urlua.Measurement, urlua.Guide
function measure.run(options, context)
  context.phase "Bracketing the threshold"
  local base = level.base(options, plan.context(1, context), nil, workers.count(options.jobs))
  context.patient = base.audit == "recovered"
  local levels, estimate
  if options.threshold_only then
    levels = { level.of_base(base, options, 1) }
  else
    context.phase "Fitting the exponent, on finer grids"
    levels, estimate = exponent.measure(base, options, context)
  end
  context.phase "Taking the threshold to the continuum"
  local threshold, added = refine_threshold(base, levels, options, context)
  add_noise(threshold, base.lines[1])
  add_bracket(threshold, levels, options.tolerance)
  threshold.converged = threshold.error <= options.threshold_accuracy * math.abs(threshold.value)
  local result = {
    threshold = threshold, audit = base.audit, accuracy = options.accuracy, runs = 0,
    converged = options.threshold_only and threshold.converged or estimate ~= nil and estimate.error <= options.accuracy,
    exponent = estimate and { value = estimate.value, error = estimate.error },
    mass_exponent = continuum.mass_exponent(levels, estimate), levels = levels, threshold_levels = join(levels, added),
  }
  for _, list in ipairs { levels, result.threshold_levels } do
    for _, each in ipairs(list) do
      result.runs, result.beyond_table = result.runs + #each.trials, result.beyond_table or each.beyond_table
    end
  end
  return result, base.guide
end

return measure
