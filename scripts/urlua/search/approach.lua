-- Finds the threshold of a line that is much like one already searched, as at a finer resolution. The
-- earlier line's chart turns each run's size into a distance, so no bracket is needed.
local check = require "urlua.support.check"
local core = require "urlua.core"
local law = require "urlua.search.law"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

local approach = {}

local abs = math.abs
local MAX_RUNS, LEAST_DOUBT, MOST_DOUBT, NEAR = 14, 0.01, 0.5, 1e-3

---@class urlua.Guide what an earlier line tells a later one
---@field chart urlua.Chart
---@field scale number
---@field sign integer 1 if a larger p collapses, else -1
---@field stretch? number the chart's distances must be multiplied by this; default 1
---@field doubt? number and may then be wrong by this share

---@class urlua.Approach
---@field runs urlua.Trials
---@field guide urlua.Guide
---@field threshold number
---@field error number
---@field stretch number
---@field doubt number
---@field tries integer
---@field calibrated boolean the doubt was measured
---@field spike? number the peak density of the first run that showed a spike
---@field nearest? urlua.Trial the dispersing run that gave the threshold
local Approach = {}
Approach.__index = Approach

--- The earlier line's fates have been audited. So a run that gets as dense as its nearer ones, and bounces,
--- need not wait for all that surrounds the core in a universe to move.
---@param family urlua.Family
---@param context urlua.Context
---@param guide urlua.Guide
---@param threshold number a forecast
---@param error number
---@return urlua.Approach
function approach.new(family, context, guide, threshold, error)
  local points, enough = guide.chart.dispersal, nil
  for i = 1, #points - 1 do
    if points[i].at < core.log(NEAR) then enough = core.exp(-2 * points[i].size) end
  end
  return setmetatable({ runs = trials.new(family, check.merged(context, { enough = enough })), guide = guide,
    threshold = threshold, error = error, stretch = guide.stretch or 1, doubt = guide.doubt or 0.1, tries = 0,
    calibrated = guide.doubt ~= nil }, Approach)
end

--- The guide for a later stage of edge tracking, from one dispersing run on it.
---@param guide urlua.Guide
---@param trial urlua.Trial
---@param distance number of that run from the threshold
---@param scale number of the later stage
---@return urlua.Guide?
function approach.shifted(guide, trial, distance, scale)
  local chart = trials.side(trial) == "dispersal" and law.shifted(guide.chart, trial, distance / scale)
  return chart and { chart = chart, scale = scale, sign = guide.sign } or nil
end

-- Two dispersing runs show how far the chart is off.
local function calibrate(self, trial, read)
  local earlier = self.nearest and law.read(self.guide.chart, self.nearest) * self.guide.scale
  if not earlier or math.max(earlier / read, read / earlier) < 3 then return end
  local stretch = (trial.p - self.nearest.p) * self.guide.sign / (earlier - read)
  self.calibrated = true
  self.stretch, self.doubt = stretch, math.max(LEAST_DOUBT, 2 * abs(stretch / self.stretch - 1))
end

--- Runs at this distance short of the threshold, and learns from it. Returns the run, or nil if the chart has failed.
---@param distance number
---@return urlua.Trial?
function Approach:run(distance)
  local guide = self.guide
  self.tries = self.tries + 1
  local trial = self.tries <= MAX_RUNS and self.runs:run(self.threshold - guide.sign * distance)
  if not trial then return nil end
  local read, spiked = law.read(guide.chart, trial)
  if trial.reason == "collapse" then
    local beyond = read and read * guide.scale * self.stretch or 3 * math.max(self.error, distance)
    self.threshold, self.error = trial.p - guide.sign * beyond, read and 0.2 * beyond or beyond
    return trial
  end
  -- A spike hardly depends on p. So a nearer run is tried, and if that is denser, the peak is the law's after all.
  if not read or spiked and self.spike and trial.peak_density < 1.2 * self.spike then return nil end
  if spiked and not self.spike then
    local least = read * guide.scale * self.stretch
    self.threshold, self.error, self.spike = trial.p + guide.sign * least, 0.1 * least, trial.peak_density
    return trial
  end
  calibrate(self, trial, read * guide.scale)
  if not (self.stretch > 0.2 and self.stretch < 5) then return nil end
  local short = read * guide.scale * self.stretch
  self.threshold, self.error, self.nearest = trial.p + guide.sign * short, short * math.min(self.doubt, MOST_DOUBT), trial
  return trial
end

-- No run may contradict the threshold.
local function consistent(self)
  for _, trial in ipairs(self.runs.all) do
    if (trials.side(trial) == "collapse") ~= ((trial.p - self.threshold) * self.guide.sign > 0) then return false end
  end
  return true
end

--- The line as it stands, with `offset` for its threshold; nil if the runs contradict one another.
---@return urlua.Line?
function Approach:line()
  return consistent(self) and { runs = self.runs, scale = self.guide.scale, reach = 0, dispersed = self.nearest,
    collapsed = { p = self.threshold + self.guide.sign * self.error }, offset = abs(self.threshold - self.nearest.p) } or nil
end

--- Runs until the threshold is known to the tolerance.
---@param tolerance number absolute
---@return urlua.Line?
function Approach:locate(tolerance)
  local distance
  repeat
    distance = self.nearest and not self.calibrated and 0.1 * abs(self.threshold - self.nearest.p)
      or math.max(self.error, 0.2 * tolerance)
    local trial = self:run(distance)
    if not trial then return nil end
  until trial == self.nearest and self.error <= tolerance and self.calibrated
  -- Any peak that the law does not explain would pass for a near miss, so a near miss has to be proved.
  local short = abs(self.threshold - self.nearest.p)
  if short < 0.3 * distance then self.runs:run(self.threshold + self.guide.sign * math.max(tolerance, 0.5 * short)) end
  return self:line()
end

-- A run near the rung; with `or_nearer`, one beyond it will do too.
local function reach_rung(self, rung, or_nearer)
  local wanted, last = scaling.rungs[rung] * self.guide.scale, math.huge
  while true do
    local trial = self:run(self.error < wanted and wanted or math.max(math.min(self.error, 0.25 * last), wanted))
    if not trial then return nil end
    last = trial == self.nearest and abs(self.threshold - trial.p) or math.huge
    if last < 3 * wanted and (or_nearer or last > wanted / 3) then return trial end
  end
end

--- Runs on the rungs from `first` to `last`, and on one more, which locates the threshold for their fit.
---@param first integer
---@param last integer
---@param scatter number the threshold's noise, over the scale
---@return urlua.Line? line with its `fit`
function Approach:descend(first, last, scatter)
  local runs = {}
  for rung = first, last + 1 do
    runs[#runs + 1] = reach_rung(self, rung, rung > last)
    if #runs <= rung - first then return nil end
  end
  local locator = table.remove(runs)
  local deep, shallow = law.pair(runs[#runs], locator), law.pair(runs[#runs - 1], runs[#runs])
  local exponent = deep and shallow and law.exponent(deep, shallow)
  if not exponent then return nil end
  local short = law.distance(deep, exponent)
  self.threshold, self.error = locator.p + self.guide.sign * short, LEAST_DOUBT * short
  local line = self:line()
  if not line then return nil end
  line.offset = short -- to more digits than p has
  line.fit = scaling.on_rungs(line, runs, first, scatter)
  return line.fit and line
end

return approach
