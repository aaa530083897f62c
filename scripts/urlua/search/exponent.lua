-- The exponent in the continuum: raises the resolution until the levels agree.
local continuum = require "urlua.search.continuum"
local follower = require "urlua.search.follower"
local level = require "urlua.search.level"
local plan = require "urlua.search.plan"
local workers = require "urlua.cluster.workers"

local exponent = {}

local MAX_LEVELS, ROUND_GAIN = 10, 0.05
-- The masses are run again on a finer level while their exponent's error is this many times the aim.
local POOR_MASSES = 20
-- Cell updates on the first level, below which workers would cost more than they save.
local WORTH_WORKERS = 5e5
-- So many levels with no law are enough. Above this error, a pause may only mean that the levels have
-- yet to resolve the critical solution.
local LAWLESS_LEVELS, UNRESOLVED = 6, 0.01

local function work(levels)
  local sum = 0
  for _, each in ipairs(levels) do sum = sum + each.work end
  return sum
end

local function latest_with(levels, name)
  for i = #levels, 1, -1 do
    if levels[i][name] then return levels[i] end
  end
end

-- More resolution is of no use once two levels have brought little; or one, if the fit's own error is most of the bar.
local function finished(levels, goal)
  local now = continuum.exponent(levels)
  if not now then return #levels >= LAWLESS_LEVELS end
  local function gained_little(back, share)
    local before = #levels - back >= 3 and continuum.exponent(table.move(levels, 1, #levels - back, 1, {}))
    return before and now.error > share * before.error
  end
  local own = levels[#levels].exponent
  local fit_limited = now.drift < 0.3 * now.error and own and own.error > 0.5 * now.error and now.error < 1e-4
  return now.error <= goal or gained_little(2, 0.7) and now.error < UNRESOLVED or gained_little(1, 0.9) and fit_limited
end

-- A level follows the base if it can. Otherwise it is searched in full, unless it is a coarser one: then false.
local function level_at(index, base, options, context, levels, aim, jobs)
  local within, masses = plan.context(index, context), latest_with(levels, "mass_exponent")
  local with_masses = index >= 3 and masses and masses.mass_exponent.error > POOR_MASSES * aim
  local follows = follower.fitted(base, options, within, levels, aim, with_masses)
  if follows or index < 1 then return follows or false end
  local own = level.base(options, within, latest_with(levels, "threshold"), jobs)
  level.settle(own, options, aim, jobs)
  return level.of_base(own, options, jobs)
end

-- Two more levels are always needed, and both start from the first, so they can run side by side. Where
-- the first already meets the aim, a coarser one will do for the third. Returns them, and the finest's index.
local function first_levels(base, options, context, aim, jobs)
  local first = level.of_base(base, options, jobs)
  local settled = first.windows and first.exponent.error < 0.5 * aim and aim == options.usual_accuracy and options.edge_tracking
  local indices = settled and { 2, 0 } or { 3, 2 }
  local finer, other = table.unpack(workers.map(indices, function(index)
    return level_at(index, base, options, context, { first }, aim, math.max(1, jobs // 2))
  end, first.work > WORTH_WORKERS and jobs or 1))
  return not other and { first, finer } or settled and { other, first, finer } or { first, other, finer }, indices[1]
end

-- The levels for one aim, until they agree or the budget is spent.
local function round(base, options, context, aim, budget)
  local jobs = workers.count(options.jobs)
  level.settle(base, options, aim, jobs)
  local levels, index = first_levels(base, options, context, aim, jobs)
  local function affordable() return index < MAX_LEVELS and work(levels) + 2 * levels[#levels].work <= budget end
  while #levels < 3 or not finished(levels, math.max(aim, options.accuracy)) and affordable() do
    index = index + 1
    levels[#levels + 1] = level_at(index, base, options, context, levels, aim, jobs)
  end
  return levels
end

--- Each round aims lower than the last, and none depends on the accuracy. So a tighter accuracy repeats the
--- runs of a looser one, and adds to them.
---@param base urlua.Base
---@param options urlua.Plan
---@param context urlua.Context
---@return urlua.Level[] levels of the sharpest round
---@return { value: number, error: number, drift: number }? estimate
function exponent.measure(base, options, context)
  local aim, spent, best, estimate = options.usual_accuracy, 0, nil, nil
  repeat
    local levels, before = round(base, options, context, aim, options.budget - spent), estimate
    estimate, spent = continuum.sharper(before, continuum.exponent(levels)), spent + work(levels)
    best = (estimate ~= before or not best) and levels or best
    local met = not estimate or estimate.error <= options.accuracy
    local hopeless = estimate and estimate == before and estimate.error > 3 * aim
    local low_enough = aim < 0.1 * options.accuracy or options.accuracy >= options.usual_accuracy
    aim = ROUND_GAIN * aim
  until met or hopeless or low_enough or 2 * spent > options.budget
  best[best[1].audit and 1 or 2] = level.of_base(base, options, 1) -- with the stages of later rounds
  return best, estimate
end

return exponent
