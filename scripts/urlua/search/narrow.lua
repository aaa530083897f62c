-- Narrows a bracket. Each run is aimed at the p* that the scaling law of the last ones predicts. The bracket
-- is the safeguard: an aim outside it, a poor record or an exhausted allowance all give way to bisection.
local check = require "urlua.support.check"
local law = require "urlua.search.law"
local trials = require "urlua.search.trials"

local narrow = {}

local abs = math.abs
local MAX_UNDECIDED, ALLOWANCE = 3, 40
-- An exponent to aim by, until the runs show their own.
local MIDDLING = 0.4
local OTHER = { dispersal = "collapse", collapse = "dispersal" }

local function last_pair(list, back) return law.pair(list[#list - back - 1], list[#list - back]) end

-- The predicted distance from the end on this side to the threshold, or nil. Runs that lie close
-- together differ by little more than noise, so they take the exponent found before.
local function predict(state, side)
  local pair = last_pair(state[side], 0)
  if not pair then return nil end
  local behind, across = last_pair(state[side], 1), last_pair(state[OTHER[side]], 0)
  if not (state.exponent and abs(pair.near - pair.far) < 1e-11 * state.scale) then
    if behind and across and abs(across.far - pair.near) < abs(behind.far - pair.near) then behind, across = across, behind end
    state.exponent = behind and law.exponent(pair, behind) or across and law.exponent(pair, across) or state.exponent
  end
  return law.distance(pair, state.exponent or MIDDLING)
end

-- The fit needs a dispersing run on each rung, so such a search stays short of the threshold.
local function shortfall(state, distance, from_dispersal)
  for _, rung in ipairs(state.rungs or {}) do
    if rung * state.scale < 0.2 * from_dispersal then
      return math.min(math.max(state.caution * distance, rung * state.scale), 0.5 * from_dispersal)
    end
  end
  return 0
end

-- Returns the distance from the leading end at which to run next, or nil to bisect.
local function aim(state, width, goal)
  local distance, dispersing = state.distance, state.lead == "dispersal"
  if state.allowance <= 0 or state.penance > 0 then return nil end
  if state.leap then return state.leap end
  if not distance or distance <= 0 or distance > 2 * width then return nil end
  distance = math.min(distance, (1 - math.min(state.caution, 0.2)) * width + 0.5 * goal, width)
  if distance < 0.7 * goal then
    state.leap = 0.95 * goal
    return state.leap
  end
  local from_dispersal = dispersing and distance or width - distance
  local short = math.max(shortfall(state, distance, from_dispersal), math.min(0.4 * goal, 0.5 * from_dispersal))
  return dispersing and distance - short or distance + short
end

-- The error of the last prediction sets the caution of the next. An aim that gained less than a bisection
-- costs one bisection, then two, and so on.
local function learn(state, trial, step, width, aimed)
  local side, before, lead = trials.side(trial), state.distance, state.lead
  table.insert(state[side], trial)
  local distance, left = predict(state, side), side == lead and width - step or step
  if before and distance then
    state.caution = math.min(0.3, math.max(2e-4, 0.7 * abs(step + (side == lead and distance or -distance) - before) / before))
  end
  -- Where the law has sunk into noise, look for the other fate in growing leaps.
  if state.leap then
    state.leap = side == lead and 4 * math.min(step, state.leap) or nil
  elseif aimed and before and not distance and abs(before - step) < 0.01 * left then
    state.leap = math.max(2 * abs(before - step), state.caution * step)
  end
  local poor = aimed and not state.leap and left > 0.5 * width and not (distance and before and distance < 0.4 * before)
  state.failures = state.failures + (poor and 1 or 0)
  state.penance = poor and state.failures - 1 or math.max(state.penance - 1, 0)
  if distance and distance < 0.5 * left or state.leap then
    state.lead, state.distance = side, distance
  else
    local opposite = predict(state, OTHER[side])
    state.lead, state.distance = opposite and OTHER[side] or side, opposite or distance
  end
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
  local state = { dispersal = { dispersed }, collapse = { collapsed }, lead = "dispersal", failures = 0, penance = 0,
    caution = options.exponent and 0.03 or 0.2, allowance = options.method == "bisection" and 0 or ALLOWANCE,
    exponent = options.exponent, rungs = options.rungs,
    distance = options.threshold and (options.threshold - dispersed.p) * sign }
  while true do
    dispersed, collapsed = state.dispersal[#state.dispersal], state.collapse[#state.collapse]
    local from = state.lead == "dispersal" and dispersed or collapsed
    -- A threshold at p = 0 has no size of its own, and would be bisected for a thousand runs.
    state.scale = options.scale or math.max(math.min(abs(dispersed.p), abs(collapsed.p)), 1e-18 * span)
    local width, goal = abs(collapsed.p - dispersed.p), options.tolerance * state.scale
    local function inside(p) return p and (p - dispersed.p) * sign > 0 and (collapsed.p - p) * sign > 0 end
    local middle = dispersed.p + sign * width * (0.5 - 0.1 * undecided)
    if width <= goal or not inside(middle) then
      if (collapsed.message or ""):find "^K r" then check.fail("nothing collapses before %s", collapsed.message) end
      return dispersed, collapsed, state.exponent
    end
    local p
    if type(options.method) == "function" then
      p = state.allowance > 0 and options.method(dispersed, collapsed) or nil
    else
      local step = aim(state, width, goal)
      p = step and from.p + (from == dispersed and sign or -sign) * step
    end
    local aimed = inside(p)
    local trial = runs:run(aimed and p or middle)
    state.allowance = state.allowance - (aimed and 1 or 0)
    if trials.side(trial) then
      learn(state, trial, abs(trial.p - from.p), width, aimed)
    else
      undecided, state.penance = undecided + 1, 1
      if undecided >= MAX_UNDECIDED then trials.reject(trial) end
    end
  end
end

return narrow
