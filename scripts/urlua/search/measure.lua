-- The threshold and the exponent in the continuum: raises the resolution until the levels agree.
local audit = require "urlua.search.audit"
local check = require "urlua.support.check"
local continuum = require "urlua.search.continuum"
local level = require "urlua.search.level"
local trials = require "urlua.search.trials"
local workers = require "urlua.cluster.workers"

local measure = {}

local MAX_LEVELS = 10
-- Beyond so many levels, each aims its fit this much lower.
local USUAL_LEVELS, FIT_GAIN = 4, 0.1
local STALL = 1e-5
-- Each level has sqrt 2 times the cells of the last, and so twice the work a run.
local function resolution(index) return 0.5 * (index % 2 == 0 and math.sqrt(2) or 1) * 2 ^ ((index - 1) // 2) end

--- The default aim for the exponent's error. A stiff fluid costs far more for each digit.
---@param options table the engine's options for a member of the family
---@return number
function measure.default_accuracy(options)
  local stiffness = math.max(0, ((options.Gamma or 1 + options.stiffest) - 1.8) / 0.2)
  local steep = stiffness * stiffness * stiffness * stiffness
  return options.scheme == "paper" and 3e-3 * (1 + 9 * steep) or 2e-5 * (1 + 25 * steep)
end

local function total(levels, amount)
  local sum = 0
  for _, each in ipairs(levels) do sum = sum + amount(each) end
  return sum
end

local function work(each) return each.work end

local function agree(levels, options)
  local exponent = continuum.exponent(levels, "exponent")
  return exponent ~= nil and exponent.error <= options.accuracy
end

local function context_at(index, context) return check.merged(context, { resolution = resolution(index) }) end

-- A level does not depend on the aim, so a tighter aim only adds levels to those of a looser one.
local function fit_aim(index, options) return options.usual_accuracy * FIT_GAIN ^ math.max(index - USUAL_LEVELS, 0) end

-- The error has met round-off or noise, and the last two levels have brought nothing.
local function stalled(levels)
  local now = #levels >= USUAL_LEVELS + 3 and continuum.exponent(levels, "exponent")
  local before = now and continuum.exponent(table.move(levels, 1, #levels - 2, 1, {}), "exponent")
  return before and now.error > 0.9 * before.error and now.error < STALL
end

-- Levels with a fit, until they agree on the exponent or the budget is spent.
local function fitted_levels(options, context)
  local jobs = workers.count(options.jobs)
  local function at(index, coarser, share)
    return level.measure(check.merged(options, { accuracy = fit_aim(index, options) }), context_at(index, context), coarser, share)
  end
  local levels = { at(1, nil, jobs) }
  context.patient = levels[1].audit == "recovered"
  -- The next two are always needed, and both start from the first, so they can run side by side.
  levels[3], levels[2] = table.unpack(workers.map({ 3, 2 },
    function(index) return at(index, levels[1], math.max(1, jobs // 2)) end, jobs))
  while not (agree(levels, options) or stalled(levels)) and #levels < MAX_LEVELS
    and total(levels, work) + 2 * levels[#levels].work <= options.budget do
    levels[#levels + 1] = at(#levels + 1, levels[#levels], jobs)
  end
  return levels
end

-- The first three levels, where only the threshold is wanted.
local function rough_levels(options, context)
  options.rough_tolerance = 0.1 * options.threshold_accuracy
  local levels = { level.first_threshold(options, context_at(1, context), options.rough_tolerance) }
  context.patient = levels[1].audit == "recovered"
  for index = 2, 3 do levels[index] = level.threshold(options, context_at(index, context), levels, levels[1].aim) end
  return levels
end

-- Goes on from the fitted levels, for the threshold alone. Returns the threshold, and the levels that were added.
local function refine_threshold(fitted, options, context, exponent)
  local levels, added = table.move(fitted, 1, #fitted, 1, {}), {}
  while true do
    local threshold = continuum.threshold(levels, options.second_order)
    if threshold.error <= options.threshold_accuracy * math.abs(threshold.value) or #levels >= MAX_LEVELS
      or 2 * total(added, work) > options.threshold_budget then
      return threshold, added
    end
    added[#added + 1] = level.threshold(options, context_at(#levels + 1, context), levels, exponent)
    levels[#levels + 1] = added[#added]
  end
end

-- Noise far below the threshold's error is of no account, so the probes start not far under that.
local function noise_of(finest, options, context, threshold)
  local runs = trials.new(options.family, check.merged(context, { resolution = finest.resolution }))
  for _, trial in ipairs(finest.trials) do runs.all[#runs.all + 1] = trial.stage == 0 and trial or nil end
  local ends = finest.sign > 0 and { finest.lo, finest.hi } or { finest.hi, finest.lo }
  return audit.noise(runs, ends[1], ends[2],
    finest.lawful and math.huge or math.max(finest.hi - finest.lo, threshold.error / 100))
end

---@class urlua.Measurement
---@field Gamma? number
---@field slicing? string
---@field beyond_table? string as for a run
---@field converged boolean the resolutions agree on the exponent, to the accuracy
---@field accuracy number
---@field runs integer
---@field threshold { lo: number, hi: number, value: number, error: number, noise: number, converged: boolean }
---@field audit string "passed", "recovered" or "overturned"
---@field exponent? { value: number, error: number } from the peak density; nil if there is no power law
---@field mass_exponent? { value: number, error: number } from the final masses, where the slicing crosses the horizon
---@field mass_constant? { value: number, error: number } there, K of M = K |p - p*|^exponent
---@field mass_range? number[] the distances |p - p*| that those two were fitted over
---@field masses? urlua.MassRow[] the final masses, from the threshold outward
---@field levels urlua.Level[]
---@field threshold_levels urlua.Level[] finer ones, with a wider bracket and no exponent

---@param options urlua.MeasureOptions with every default filled in
---@param context table as for trials
---@return urlua.Measurement
function measure.run(options, context)
  local levels = (options.threshold_only and rough_levels or fitted_levels)(options, context)
  local finest = levels[#levels]
  local threshold, added = refine_threshold(levels, options, context, finest.exponent and finest.exponent.value or levels[1].aim)
  local function runs(each) return #each.trials end
  local last = options.threshold_only and added[#added] or finest
  threshold.noise = noise_of(last, options, context, threshold)
  threshold.error, threshold.lo, threshold.hi = threshold.error + 2 * threshold.noise, last.lo, last.hi
  threshold.converged = threshold.error <= options.threshold_accuracy * math.abs(threshold.value)
  return {
    converged = options.threshold_only and threshold.converged or agree(levels, options), beyond_table = finest.beyond_table,
    accuracy = options.accuracy, runs = total(levels, runs) + total(added, runs),
    levels = levels, threshold_levels = added, threshold = threshold, audit = levels[1].audit,
    exponent = continuum.exponent(levels, "exponent"), mass_exponent = continuum.exponent(levels, "mass_exponent"),
  }
end

return measure
