-- From the last few resolutions to the continuum, with an error bar.
local check = require "urlua.support.check"

local continuum = {}

local abs = math.abs
local SAFETY = 1.5

-- Between levels, an error of first order shrinks by this factor.
local FIRST_ORDER = math.sqrt(0.5)
-- The factors that count as a scheme's own: about the 0.18 of fifth order (0.25, where the time step leads)
-- and the 0.5 of second. Then how many of them must be seen, and the error, over the last difference. At fifth
-- order all of that difference may still be a weak shock's, whose first-order series has 2.4 times as much to come.
-- A factor below sixth order's is no good sign: an error of the other sign is then cancelling the first.
local FIFTH_ORDER = { low = 0.12, high = 0.28, seen = 2, margin = 3 }
local SMOOTH = 1e-6
-- Relative differences above this that do not shrink show no limit at all.
local DRIFTING = 1e-4
local SECOND_ORDER = { low = 0.42, high = 0.6, seen = 1, margin = 2 }

-- The last differences between levels, newest first, and the ratio of each to the one before it.
local function trend(levels)
  local differences, ratios = {}, {}
  for i = 1, math.min(4, #levels - 1) do
    differences[i] = levels[#levels - i + 1].threshold - levels[#levels - i].threshold
    ratios[i - 1] = i > 1 and (differences[i] ~= 0 and differences[i - 1] / differences[i] or 0) or nil
  end
  return differences, ratios
end

local function geometric(ratio) return ratio > 0.05 and ratio < FIRST_ORDER end

local function by_design(ratios, order)
  for _, ratio in ipairs(ratios) do
    if not (ratio > order.low and ratio < order.high) then return false end
  end
  return #ratios >= order.seen
end

--- Where the trend puts the next level's threshold; and relative to it, the size of a step and the forecast's
--- likely error. The last difference alone will not do for a step, as it can vanish by accident.
---@param levels urlua.Level[]
---@return number threshold, number shift, number error
function continuum.forecast(levels)
  local finest, differences, ratios = levels[#levels], trend(levels)
  if #levels == 1 then return finest.threshold, 1e-4, 1e-4 end
  local earlier = (ratios[1] and ratios[1] < FIFTH_ORDER.low and FIRST_ORDER or 0.15) * abs(differences[2] or 0)
  local shift = math.max(abs(differences[1]), earlier, finest.hi - finest.lo) / abs(finest.threshold)
  return finest.threshold + differences[1] * math.min(math.max(ratios[1] or 0.2, 0), 1), shift,
    shift * (ratios[2] and math.min(0.5, 0.1 + abs(ratios[1] - ratios[2])) or 0.5)
end

-- Three ratios within the given bounds, and within `spread` of one another.
local function steady(ratios, low, high, spread)
  local least, most = math.min(table.unpack(ratios)), math.max(table.unpack(ratios))
  return #ratios == 3 and least > low and most < high and most - least < spread
end

-- Nothing slower than first order can be hiding, so the error is what the extrapolations still differ by.
local function first_order(differences, ratios)
  local limits, level = {}, 0
  for i = 1, 3 do limits[i], level = level + differences[i] * ratios[i] / (1 - ratios[i]), level - differences[i] end
  return limits[1], math.max(3 * abs(limits[1] - limits[2]), 2 * abs(limits[2] - limits[3]), 0.75 * abs(differences[1]))
end

-- The error is small only where the levels converge at the scheme's own rate, or at a steady one. With a
-- shock in the flow, errors of several orders compete: the sequence can look fast for a while, then pause
-- and turn. So any other rate lets each recent difference go on at first order, three times over. Fifth
-- order can hide a shock behind large differences, and counts only once it is below SMOOTH.
local function threshold_estimate(levels, second_order)
  local finest, differences, ratios = levels[#levels], trend(levels)
  local order = second_order and SECOND_ORDER or FIFTH_ORDER
  local last, width = abs(differences[1]), finest.hi - finest.lo
  local correction = geometric(ratios[1]) and differences[1] * ratios[1] / (1 - ratios[1]) or 0
  local bound, drifting = order.margin * last, nil
  local small = last <= DRIFTING * abs(finest.threshold)
  if small and steady(ratios, 0.6, 0.82, 1) then
    correction, bound = first_order(differences, ratios)
    width = 5 * width
  elseif not (by_design(ratios, order) and (second_order or bound + width <= SMOOTH * abs(finest.threshold))) then
    local recent = math.max(last, FIRST_ORDER * abs(differences[2]), 0.5 * abs(differences[3] or 0))
    bound = small and steady(ratios, 0.3, 0.65, 0.1) and 4 * last or 10 * recent
    drifting = ratios[1] > 0.88 and (ratios[2] or 0) > 0.75 and not small or nil
  end
  if drifting then bound = math.min(10 * bound, abs(finest.threshold)) end
  return { value = finest.threshold + correction, error = bound + width, drifting = drifting }
end

--- More work never widens a bar without evidence: an earlier estimate stands, unless a later one is
--- sharper, or lies outside it.
---@generic T
---@param earlier T?
---@param later T?
---@return T?
function continuum.sharper(earlier, later)
  local evidence = later and earlier and (later.drifting or abs(later.value - earlier.value) > earlier.error)
  return later and (not earlier or later.error <= earlier.error or evidence) and later or earlier
end

local function sharpest(levels, estimate)
  local best
  for count = 3, #levels do best = continuum.sharper(best, estimate(table.move(levels, 1, count, 1, {}))) end
  return best
end

--- The threshold of the continuum, from three levels or more.
---@param levels urlua.Level[]
---@param second_order? boolean
---@return { value: number, error: number, drifting: boolean? }
function continuum.threshold(levels, second_order)
  return sharpest(levels, function(some) return threshold_estimate(some, second_order) end)
end

-- An under-resolved stiff run settles on a spurious solution, whose clean power law has the exponent
-- of the time translation: 1. Resolutions can agree on it, so agreement there proves nothing.
local SPURIOUS, SPURIOUS_MARGIN = 1, 0.03

-- Levels that disagree by more than this are not yet on the way to their limit.
local ADRIFT = 0.01

-- The finest value. The error adds its fit's error and the drift between resolutions.
local function drifted(a, b, c)
  local drift, spread = abs(c.value), 0
  if a and b then
    -- What a geometric series has left: one more difference at second order, three at first.
    local before, last = abs(b.value - a.value), abs(c.value - b.value)
    local ratio = math.min(math.max(last / (before + 1e-300), 0.5), 0.75)
    drift, spread = SAFETY * math.max(last, 0.25 * before) * ratio / (1 - ratio), math.max(last, abs(c.value - a.value))
  end
  if c.value > SPURIOUS - SPURIOUS_MARGIN then drift = math.max(drift, 0.3 * c.value) end
  return { value = c.value, error = drift > ADRIFT and 2 * math.max(c.error + drift, spread) or c.error + drift, drift = drift }
end

-- Where a grid ripples the law, the scheme is of second order. If four levels show that, the limit lies one
-- more difference on, and most of that is kept as the error.
local function extrapolated(levels)
  local fits, differences = {}, {}
  for i = 1, 4 do
    fits[i] = levels[#levels - i + 1].exponent
    if not fits[i] then return nil end
    differences[i - 1] = i > 1 and fits[i - 1].value - fits[i].value or nil
  end
  for i = 1, 2 do
    local ratio = differences[i] / differences[i + 1]
    if not (ratio > 0.35 and ratio < 0.7) then return nil end
  end
  local drift = 0.8 * abs(differences[1])
  return { value = fits[1].value + differences[1], error = 2 * fits[1].error + fits[2].error + drift, drift = drift }
end

-- Like is compared with like: the same window of the same stage, where the three levels share one.
local function exponent_estimate(levels)
  local a, b, c = levels[#levels - 2], levels[#levels - 1], levels[#levels]
  local best = #levels > 3 and not c.windows and extrapolated(levels) or nil
  if best then return best end
  local alike = a.windows and b.windows and c.windows and a.fitted_stage == c.fitted_stage and b.fitted_stage == c.fitted_stage
  for _, rung in ipairs(alike and check.keys(c.windows) or {}) do
    local coarse, middle, fine = a.windows[rung], b.windows[rung], c.windows[rung]
    local found = fine.error and coarse and middle and drifted(coarse, middle, fine)
    if found and (not best or found.error < best.error) then best = found end
  end
  return best or c.exponent and drifted(a.exponent, b.exponent, c.exponent)
end

--- The exponent of the continuum, from three levels or more; nil if they show no power law.
---@param levels urlua.Level[]
---@return { value: number, error: number, drift: number }?
function continuum.exponent(levels)
  return sharpest(levels, exponent_estimate)
end

--- The exponent of the masses. It is measured on a base, and takes over the densities' drift from there.
---@param levels urlua.Level[]
---@param exponent? { value: number, error: number, drift: number } of the densities
---@return { value: number, error: number }?
function continuum.mass_exponent(levels, exponent)
  for i = exponent and #levels or 0, 1, -1 do
    local own = levels[i].mass_exponent
    if own and levels[i].exponent then
      return { value = own.value, error = own.error + abs(levels[i].exponent.value - exponent.value) + exponent.error }
    end
  end
end

return continuum
