-- Everything that is measured at one resolution: the threshold, and the exponent from a fit that edge
-- tracking carries deeper until it has settled.
local bracket = require "urlua.critical.bracket"
local check = require "urlua.check"
local edge = require "urlua.critical.edge"
local narrow = require "urlua.critical.narrow"
local scaling = require "urlua.critical.scaling"
local trials = require "urlua.critical.trials"

local level = {}

local MAX_STAGES = 8
-- The fit needs this, whatever bracket the user asks for.
local FIT_TOLERANCE = 1e-13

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
---@field work number cell updates
---@field trials urlua.Trial[] each with its `stage` and its `distance` from the threshold

local function first_line(runs, options, coarser)
  local dispersed, collapsed
  if coarser then
    -- The first run doubles as the ladder's first rung.
    local toward = coarser.sign * math.abs(coarser.threshold)
    for widening = 0, 3 do
      local reach = scaling.rungs[1] * 5 ^ widening
      dispersed = dispersed or runs:run(coarser.threshold - toward * reach)
      collapsed = collapsed or runs:run(coarser.threshold + toward * reach)
      dispersed, collapsed = dispersed.reason == "dispersal" and dispersed, collapsed.reason == "collapse" and collapsed
    end
  end
  if not (dispersed and collapsed) and options.bracket then
    dispersed, collapsed = bracket.verify(runs, options.bracket)
  elseif not (dispersed and collapsed) then
    dispersed, collapsed = bracket.find(runs, options.guess, 0.2)
  end
  dispersed, collapsed = narrow.run(runs, dispersed, collapsed, { tolerance = math.min(options.tolerance, FIT_TOLERANCE),
    method = options.method, rungs = scaling.rungs, threshold = coarser and coarser.threshold,
    exponent = coarser and coarser.exponent and coarser.exponent.value })
  return { runs = runs, dispersed = dispersed, collapsed = collapsed, scale = math.abs(dispersed.p), reach = 0.01 }
end

-- Returns the lines, and the line and the fit with the least error. Tracking goes on while the
-- transient is what limits the fit, and while it helps.
local function settle(line, options, jobs)
  local fit_of = options.fit or scaling.density
  local lines, best = { line }, line
  line.fit = fit_of(line, jobs)
  while best.fit and best == line and #lines <= MAX_STAGES and best.fit.error > 0.5 * options.accuracy
    and best.fit.transient > 0.5 * best.fit.error and options.edge_tracking do
    local a, b = edge.follow(line)
    line = edge.search(line, a, b, best.fit.value)
    line.fit = fit_of(line, jobs)
    if line.fit and line.fit.error < 0.7 * best.fit.error then best = line end
    lines[#lines + 1] = line
  end
  best.mass = best.fit and scaling.mass(best, best.fit, jobs)
  return lines, best
end

--- `coarser` is an earlier level, to start from.
---@param options urlua.MeasureOptions
---@param context table as for trials, with the resolution
---@param coarser? urlua.Level
---@param jobs integer
---@return urlua.Level
function level.measure(options, context, coarser, jobs)
  local first = first_line(trials.new(options.family, context), options, coarser)
  local lines, best = settle(first, options, jobs)
  local a, b = first.dispersed.p, first.collapsed.p
  local result = { resolution = context.resolution, lo = math.min(a, b), hi = math.max(a, b), threshold = 0.5 * (a + b),
    sign = b > a and 1 or -1, cells = first.dispersed.cells, stages = #lines - 1, work = 0, trials = {},
    exponent = best.fit and { value = best.fit.value, error = best.fit.error }, mass_exponent = best.mass }
  for stage, line in ipairs(lines) do
    if line == best then result.fitted_stage = stage - 1 end
    for _, trial in ipairs(line.runs.all) do
      local distance = scaling.relative_distance(line, trial, line.fit)
      table.insert(result.trials, check.merged(trial, { stage = stage - 1, distance = distance }))
      result.work = result.work + trial.steps * trial.cells
    end
  end
  return result
end

return level
