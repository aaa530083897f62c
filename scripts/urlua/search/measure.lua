-- The threshold and the exponent in the continuum: raises the resolution until the levels agree.
local audit = require "urlua.search.audit"
local check = require "urlua.support.check"
local continuum = require "urlua.search.continuum"
local follower = require "urlua.search.follower"
local level = require "urlua.search.level"
local workers = require "urlua.cluster.workers"

local measure = {}

local MAX_LEVELS, MAX_THRESHOLD_LEVELS = 10, 14
-- The masses are run again on a finer level while their exponent's error is this many times the aim.
local POOR_MASSES = 20
local ROUND_GAIN = 0.05
-- Cell updates on the first level, below which workers would cost more than they save.
local WORTH_WORKERS = 5e5
-- Above this error, a pause may only mean that the levels have yet to resolve the critical solution.
local USUAL_LEVELS, UNRESOLVED = 5, 0.01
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

local function context_at(index, context) return check.merged(context, { resolution = resolution(index) }) end

local function full_level(options, context, coarser, aim, jobs)
  local base = level.base(options, context, coarser, jobs)
  level.settle(base, options, aim, jobs)
  return level.of_base(base, options, jobs)
end

local function with_thresholds(levels)
  local list = {}
  for _, each in ipairs(levels) do list[#list + 1] = each.threshold and each.resolution >= resolution(1) and each or nil end
  return list
end

-- More resolution is of no use once two levels have brought little; or one, if the fit's own error is most of the bar.
local function finished(levels, goal)
  local now = continuum.exponent(levels)
  if not now then return #levels > USUAL_LEVELS end
  local function gained_little(back, share)
    local before = #levels - back >= 3 and continuum.exponent(table.move(levels, 1, #levels - back, 1, {}))
    return before and now.error > share * before.error
  end
  return now.error <= goal or gained_little(2, 0.7) and now.error < UNRESOLVED
    or gained_little(1, 0.9) and now.drift < 0.3 * now.error and now.error < 1e-4
end

-- The levels for one aim, until they agree to the goal or the budget is spent.
local function round(base, options, context, aim, goal, budget)
  local jobs = workers.count(options.jobs)
  level.settle(base, options, aim, jobs)
  local levels = { level.of_base(base, options, jobs) }
  local function at(index, share)
    local within, known = context_at(index, context), with_thresholds(levels)
    local mass = continuum.mass_exponent(levels, { value = (levels[#levels].exponent or {}).value or 0, error = 0 })
    local with_masses = index >= 3 and mass ~= nil and mass.error > POOR_MASSES * aim
    return follower.fitted(base, options, within, levels, aim, with_masses)
      or index > 0 and full_level(options, within, known[#known], aim, share) or false
  end
  -- Two more are always needed, and both start from the first, so they can run side by side. Where the
  -- first already meets the aim, a coarser one will do for the third.
  local settled = levels[1].windows and levels[1].exponent.error < 0.5 * aim and aim == options.usual_accuracy and options.edge_tracking
  local finer, other = table.unpack(workers.map(settled and { 2, 0 } or { 3, 2 },
    function(index) return at(index, math.max(1, jobs // 2)) end, levels[1].work > WORTH_WORKERS and jobs or 1))
  levels = not other and { levels[1], finer } or settled and { other, levels[1], finer } or { levels[1], other, finer }
  local index = settled and 2 or 3
  while #levels < 3 or not finished(levels, goal) and index < MAX_LEVELS and total(levels, work) + 2 * levels[#levels].work <= budget do
    index = index + 1
    levels[#levels + 1] = at(index, jobs)
  end
  return levels
end

-- Each round aims lower than the last, and none depends on the accuracy. So a tighter accuracy repeats the runs
-- of a looser one, and adds to them. Returns the levels of the sharpest round, its exponent, and the other levels.
local function fit_exponent(base, options, context)
  local aim, best, exponent, others = options.usual_accuracy, nil, nil, {}
  repeat
    local levels = round(base, options, context, aim, math.max(aim, options.accuracy), options.budget - total(others, work))
    local before = exponent
    exponent = continuum.sharper(exponent, continuum.exponent(levels))
    best = (exponent ~= before or not best) and levels or best
    for _, each in ipairs(levels) do others[#others + 1] = not each.audit and each or nil end
    aim = ROUND_GAIN * aim
  until not exponent or exponent.error <= options.accuracy or exponent.error > 3 * aim / ROUND_GAIN and exponent == before
    or aim < 0.1 * ROUND_GAIN * options.accuracy or options.accuracy >= options.usual_accuracy or 2 * total(others, work) > options.budget
  best[best[1].audit and 1 or 2] = level.of_base(base, options, 1)
  return best, exponent, others
end

-- Goes on from the levels that have one, for the threshold alone. Returns it, and the levels that were added.
local function refine_threshold(base, known, options, context)
  local levels, added = {}, {}
  for _, each in ipairs(with_thresholds(known)) do levels[#levels + 1] = each.resolution == resolution(#levels + 1) and each or nil end
  while true do
    local threshold = #levels >= 3 and continuum.threshold(levels, options.second_order)
    if threshold and (threshold.error <= options.threshold_accuracy * math.abs(threshold.value) or #levels >= MAX_THRESHOLD_LEVELS
      or #added > 0 and #levels > 3 and added[#added].work > #added[#added].trials * options.longest_run) then
      return threshold, added
    end
    added[#added + 1] = follower.threshold(base, options, context_at(#levels + 1, context), levels)
    levels[#levels + 1] = added[#added]
  end
end

-- Noise far below the threshold's error is of no account, so the probes start not far under that.
local function noise_of(line, threshold)
  local a, b = line.dispersed.p, line.collapsed.p
  return audit.noise(line.runs, a, b, line.lawful and math.huge or math.max(math.abs(b - a), threshold.error / 100))
end

---@class urlua.Measurement
---@field Gamma? number
---@field slicing? string
---@field beyond_table? string as for a run
---@field converged boolean the resolutions agree on the exponent, to the accuracy
---@field accuracy number
---@field runs integer
---@field work number cell updates
---@field threshold { lo: number, hi: number, value: number, error: number, noise: number, converged: boolean, drifting: boolean? }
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
---@return urlua.Measurement, urlua.Guide
function measure.run(options, context)
  context.phase "Bracketing the threshold"
  local base = level.base(options, context_at(1, context), nil, workers.count(options.jobs))
  context.patient = base.audit == "recovered"
  local levels, exponent, others
  if options.threshold_only then
    levels, others = { level.of_base(base, options, 1) }, {}
  else
    context.phase "Fitting the exponent, on finer grids"
    levels, exponent, others = fit_exponent(base, options, context)
  end
  context.phase "Taking the threshold to the continuum"
  local threshold, added = refine_threshold(base, levels, options, context)
  threshold.noise = noise_of(base.lines[1], threshold)
  threshold.error = threshold.error + 2 * threshold.noise
  threshold.converged = threshold.error <= options.threshold_accuracy * math.abs(threshold.value)
  local result = { accuracy = options.accuracy, levels = levels, threshold_levels = added, threshold = threshold, audit = base.audit,
    converged = options.threshold_only and threshold.converged or exponent ~= nil and exponent.error <= options.accuracy,
    exponent = exponent and { value = exponent.value, error = exponent.error }, mass_exponent = continuum.mass_exponent(levels, exponent),
    work = levels[levels[1].audit and 1 or 2].work + total(others, work) + total(added, work), runs = 0 }
  for _, list in ipairs { levels, added } do
    for _, each in ipairs(list) do
      result.runs, result.beyond_table = result.runs + #each.trials, result.beyond_table or each.beyond_table
      if each.audit or each.bracketed and list == levels and each.hi - each.lo <= options.tolerance * math.abs(each.lo) then
        threshold.lo, threshold.hi = each.lo, each.hi
      end
    end
  end
  return result, base.guide
end

return measure
