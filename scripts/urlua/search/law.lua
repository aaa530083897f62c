-- The scaling law, as a way to aim. Near the threshold every run has a size that goes as |p - p*|^exponent:
-- the mass of a collapse, and one over the root of the peak density otherwise.
local core = require "urlua.core"
local trials = require "urlua.search.trials"

local law = {}

local exp, log, abs = core.exp, core.log, math.abs
local LEAST_EXPONENT, MOST_EXPONENT = 0.02, 4

--- The logarithm of a run's size; nil if it has none.
---@param trial? urlua.Trial
---@return number?
function law.size(trial)
  if not trial then return nil end
  local collapsed = trial.reason == "collapse"
  local amount = collapsed and (trial.mass or 0) or trial.peak_density
  return amount > 0 and amount < math.huge and (collapsed and 1 or -0.5) * log(amount) or nil
end

---@class urlua.Pair two runs on one side of the threshold
---@field far number p
---@field near number p
---@field fall number of the size, from the one to the other

--- Nil unless the second run is the smaller.
---@param far? urlua.Trial
---@param near? urlua.Trial
---@return urlua.Pair?
function law.pair(far, near)
  local before, after = law.size(far), law.size(near)
  return before and after and after < before and { far = far.p, near = near.p, fall = before - after } or nil
end

--- How far beyond its nearer run a pair puts the threshold.
---@param pair urlua.Pair
---@param exponent number
---@return number
function law.distance(pair, exponent)
  return abs(pair.near - pair.far) / (exp(pair.fall / exponent) - 1)
end

--- The exponent at which two pairs put the threshold in one place. On one side, the first is the nearer.
---@param pair urlua.Pair
---@param other urlua.Pair
---@return number?
function law.exponent(pair, other)
  local facing = (pair.near - pair.far) * (other.near - other.far) < 0
  local function excess(exponent)
    return law.distance(other, exponent) + (facing and 1 or -1) * law.distance(pair, exponent) - abs(pair.near - other.near)
  end
  local low, high = LEAST_EXPONENT, MOST_EXPONENT
  if not (excess(low) < 0 and excess(high) > 0) then return nil end
  for _ = 1, 36 do
    local middle = 0.5 * (low + high)
    if excess(middle) < 0 then low = middle else high = middle end
  end
  return low
end

-- A break in the law nearer than this is put down to noise.
local NOISY = 1e-9

-- From beyond the noise outward, for as long as the sizes grow as a power.
local function chart_side(line, side)
  local points, kept = {}, {}
  local middle, width = 0.5 * (line.dispersed.p + line.collapsed.p), abs(line.collapsed.p - line.dispersed.p)
  width = math.max(width, line.fit and math.min(line.fit.scatter or 0, 1e-11) * line.scale or 0)
  for _, trial in ipairs(line.runs.all) do
    local distance, size = abs(trial.p - middle), trials.side(trial) == side and law.size(trial)
    if size and distance > 30 * width then
      points[#points + 1] = { size = size, at = log(distance / line.scale), shape = side == "dispersal" and trial.peak_shape
        or nil }
    end
  end
  table.sort(points, function(a, b) return a.at < b.at end)
  for _, point in ipairs(points) do
    local last = kept[#kept]
    if not last or point.at > last.at + 1 then
      local broken = last and point.size - last.size < LEAST_EXPONENT * (point.at - last.at)
      if broken and point.at > log(NOISY) then break end
      if broken then kept = {} end
      kept[#kept + 1] = point
    end
  end
  return kept
end

---@alias urlua.Chart table<string, { size: number, at: number, shape: number? }[]> by side; `at` is ln distance

--- The law as one line shows it, transient and all. It changes little with the resolution.
---@param line urlua.Line
---@return urlua.Chart
function law.chart(line)
  return { dispersal = chart_side(line, "dispersal"), collapse = chart_side(line, "collapse") }
end

-- Only a chart that gets this near may be followed far beyond its last point.
local ASYMPTOTIC = 1e-4
-- A shock that meets the centre makes a spike, which grows with the resolution until it hides the law's own
-- peak. No grid resolves it, so its shape differs by more than this.
local SAME_SHAPE = 0.015

--- A run's distance from the threshold by the chart, over the line's scale; nil if it lies off the chart.
---@param chart urlua.Chart
---@param trial urlua.Trial
---@return number? distance, boolean? spiked so the distance may be larger
function law.read(chart, trial)
  local points, size, i = chart[trials.side(trial)] or {}, law.size(trial), 2
  if not size or #points < 2 then return nil end
  while i < #points and points[i].size < size do i = i + 1 end
  local a, b = points[i - 1], points[i]
  local at = a.at + (size - a.size) * (b.at - a.at) / (b.size - a.size)
  return at < b.at + 3 and at > a.at - (a.at < log(ASYMPTOTIC) and 12 or 3) and exp(at) or nil,
    a.shape and trial.peak_shape and abs(trial.peak_shape / a.shape - 1) > SAME_SHAPE + abs(b.shape / a.shape - 1)
end

--- The chart with all its sizes changed by one factor, so that it puts a dispersing run at the given distance.
---@param chart urlua.Chart
---@param trial urlua.Trial
---@param distance number
---@return urlua.Chart?
function law.shifted(chart, trial, distance)
  local a, b, moved = chart.dispersal[#chart.dispersal - 1], chart.dispersal[#chart.dispersal], {}
  if not (a and law.size(trial)) then return nil end
  local shift = law.size(trial) - b.size - (log(distance) - b.at) * (b.size - a.size) / (b.at - a.at)
  for side, points in pairs(chart) do
    moved[side] = {}
    for i, point in ipairs(points) do moved[side][i] = { size = point.size + shift, at = point.at, shape = point.shape } end
  end
  return moved
end

return law
