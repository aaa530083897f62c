-- Narrows a bracket. Dispersing runs peak at a density that goes as |p* - p|^(-2 exponent), so each
-- run is aimed just short of the p* that the last ones predict. The bracket is the safeguard: an aim
-- outside it, a poor record or an exhausted allowance all give way to bisection.
local core = require "urlua.core"
local trials = require "urlua.search.trials"

local narrow = {}

local exp, log, abs = core.exp, core.log, math.abs
local MAX_UNDECIDED = 3

--- How far beyond run b the law with this exponent puts the threshold, given the earlier run a.
---@param a urlua.Trial
---@param b urlua.Trial
---@param exponent number
---@return number
local function distance_by_law(a, b, exponent)
  return abs(b.p - a.p) / (exp(log(b.peak_density / a.peak_density) / (2 * exponent)) - 1)
end

-- The exponent at which the pairs (a, b) and (b, c) predict the same threshold.
local function exponent_by_law(a, b, c)
  local function excess(exponent)
    return distance_by_law(a, b, exponent) - abs(c.p - b.p) - distance_by_law(b, c, exponent)
  end
  local low, high = 0.02, 4
  if not (excess(low) < 0 and excess(high) > 0) then return nil end
  for _ = 1, 50 do
    local middle = 0.5 * (low + high)
    if excess(middle) < 0 then low = middle else high = middle end
  end
  return low
end

-- The predicted distance from the last dispersing run to the threshold, or nil. Runs that lie close
-- together differ by little more than noise, so they take the exponent found before.
local function predict(state)
  local list = state.dispersing
  local a, b, c = list[#list - 2], list[#list - 1], list[#list]
  if not (b and c.peak_density > b.peak_density) then return nil end
  if a and b.peak_density > a.peak_density and not (state.exponent and abs(c.p - b.p) < 1e-11 * state.scale) then
    state.exponent = exponent_by_law(a, b, c) or state.exponent
  end
  return state.exponent and distance_by_law(b, c, state.exponent)
end

-- How far short of the predicted threshold to aim. With `rungs`, no rung of the fit is skipped.
local function shortfall(state, distance)
  local short = state.caution * distance
  for _, rung in ipairs(state.rungs or {}) do
    if rung * state.scale < 0.2 * distance then return math.max(short, rung * state.scale) end
  end
  return short
end

-- Returns the distance from the dispersing end at which to run next, or nil to bisect.
local function aim(state, width, goal)
  local distance = state.distance
  if state.allowance <= 0 or state.misses >= 3 then return nil end
  if state.leap then return state.leap end
  if not distance or distance <= 0 or distance > 2 * width then return nil end
  distance = math.min(distance, width)
  if distance < 0.7 * goal then
    state.leap = 0.95 * goal
    return state.leap
  end
  return distance - math.max(shortfall(state, distance), math.min(0.4 * goal, 0.5 * distance))
end

-- The error of the last prediction sets the caution of the next.
local function learn(state, trial, step, aimed)
  if trial.reason == "collapse" then
    state.collapsed, state.leap = trial, nil
    state.misses = aimed and state.misses + 1 or state.misses
    state.caution = aimed and math.min(0.5, 8 * state.caution) or state.caution
    return
  end
  table.insert(state.dispersing, trial)
  local before, distance = state.distance, predict(state)
  if before and distance then
    state.caution = math.min(0.3, math.max(2e-4, 0.7 * abs(step + distance - before) / before))
  end
  -- Where the law has sunk into noise, look for the other fate in growing leaps.
  state.leap = (state.leap or aimed and not distance) and 4 * math.min(step, state.leap or math.huge) or nil
  state.distance, state.misses = distance, 0
end

---@class urlua.Narrowing
---@field tolerance number relative to `scale`
---@field scale? number default: the size of the bracket's ends
---@field method? "scaling"|"bisection"|fun(dispersed: urlua.Trial, collapsed: urlua.Trial): number
---@field exponent? number a first estimate
---@field threshold? number a first estimate
---@field rungs? number[] distances from the threshold, over `scale`, that runs should land on

--- Returns the closest dispersing run and the closest collapsing one, and the exponent that it last aimed by.
---@param runs urlua.Trials
---@param dispersed urlua.Trial
---@param collapsed urlua.Trial
---@param options urlua.Narrowing
---@return urlua.Trial, urlua.Trial, number?
function narrow.run(runs, dispersed, collapsed, options)
  local sign, undecided = collapsed.p > dispersed.p and 1 or -1, 0
  local span = abs(collapsed.p - dispersed.p)
  local state = { dispersing = { dispersed }, collapsed = collapsed, caution = options.exponent and 0.03 or 0.2,
    misses = 0, allowance = options.method == "bisection" and 0 or 40, exponent = options.exponent, rungs = options.rungs,
    distance = options.threshold and (options.threshold - dispersed.p) * sign }
  while true do
    dispersed, collapsed = state.dispersing[#state.dispersing], state.collapsed
    -- A threshold at p = 0 has no size of its own, and would be bisected for a thousand runs.
    state.scale = options.scale or math.max(math.min(abs(dispersed.p), abs(collapsed.p)), 1e-18 * span)
    local width, goal = abs(collapsed.p - dispersed.p), options.tolerance * state.scale
    local function inside(p) return p and (p - dispersed.p) * sign > 0 and (collapsed.p - p) * sign > 0 end
    local middle = dispersed.p + sign * width * (0.5 - 0.1 * undecided)
    if width <= goal or not inside(middle) then return dispersed, collapsed, state.exponent end
    local p
    if type(options.method) == "function" then
      p = state.allowance > 0 and options.method(dispersed, collapsed) or nil
    else
      local step = aim(state, width, goal)
      p = step and dispersed.p + sign * step
    end
    local aimed = inside(p)
    local trial = runs:run(aimed and p or middle)
    state.allowance = state.allowance - (aimed and 1 or 0)
    if trials.side(trial) then
      learn(state, trial, abs(trial.p - dispersed.p), aimed)
    else
      undecided, state.misses = undecided + 1, math.huge
      if undecided >= MAX_UNDECIDED then trials.reject(trial) end
    end
  end
end

return narrow
