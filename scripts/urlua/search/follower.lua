-- The finer levels of a measurement. Each follows the lead of a base, and so needs only a few runs.
local approach = require "urlua.search.approach"
local check = require "urlua.support.check"
local continuum = require "urlua.search.continuum"
local edge = require "urlua.search.edge"
local level = require "urlua.search.level"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

local follower = {}

-- How well a threshold is found, over its step between levels.
local SHARPNESS = 0.025
-- A change of grid leaves a transient. Where those die slowly, it is waited out in a stage from this margin.
local SLOW_STAGES, MARGIN = 2, 1e-11

-- The shallowest window that leaves room for the resolution's error; failing that, the one beyond the best.
local function rungs_for(windows, aim)
  local best
  for _, rung in ipairs(check.keys(windows)) do
    local error = windows[rung].error
    if error and error <= 0.5 * aim then return rung - 3, rung end
    if error and (not best or error < windows[best].error) then best = rung end
  end
  local deeper = windows[best].error > 0.7 * aim and 30 * windows[best].noise < windows[best].error
  best = math.min(best + ((deeper or windows[best].error > 10 * aim) and 1 or 0), #scaling.rungs - 1)
  return best - 3, best
end

-- The approach along the base's own stage of edge tracking, on the finer grid.
local function along_stage(base, context)
  local best, guide = base.best, level.guide(base.best)
  if best.ends[1].options.grid ~= "zoom" or best.ends[1].options.scheme ~= "zoom" then return nil end
  local family = edge.resampled(best.ends, math.floor(0.5 + best.ends[1].cells * context.resolution / base.resolution))
  context = check.merged(context, { stage = base.stage })
  context.resolution = nil
  local unit = best.scale / best.depth
  local walk = approach.new(family, context, guide, best.centre, 1e-4 * unit)
  if base.stage < SLOW_STAGES then return walk end
  local line = walk:locate(0.03 * MARGIN * unit)
  if not line then return nil end
  family, unit = edge.onward(family, walk.threshold, MARGIN * unit)
  -- Sizes are now smaller by one factor, which the first run shows.
  local first = trials.new(family, context):run(0)
  guide = approach.shifted(guide, first, 0.5, unit * best.depth)
  walk = guide and approach.new(family, context, guide, 0.5, 0.02)
  if walk then walk.runs.all[1] = first end
  return walk, line
end

--- A finer level, from the rungs of its base that the aim needs. Nil if the base cannot lead.
---@param base urlua.Base
---@param options urlua.Plan
---@param context urlua.Context with the resolution
---@param coarser urlua.Level[] the base's, and those that followed it
---@param aim number
---@param with_masses? boolean
---@return urlua.Level?
function follower.fitted(base, options, context, coarser, aim, with_masses)
  local fit = base.best.fit
  if not (fit and fit.windows and fit.error < level.no_law) or options.fit then return nil end
  local walk, earlier
  if base.stage == 0 then
    coarser = table.move(coarser, coarser[1].audit and 1 or 2, #coarser, 1, {})
    local threshold, _, doubt = continuum.forecast(coarser)
    walk = approach.new(options.family, context, base.guide, threshold, doubt * base.best.scale)
  else
    walk, earlier = along_stage(base, context)
  end
  local first, last = rungs_for(coarser[#coarser].windows or fit.windows, aim)
  -- Where the base is far from resolved, its scatter is that of a wrong law, and says nothing of a finer level.
  local scatter = fit.error < 10 * options.usual_accuracy and fit.scatter or math.min(fit.scatter, 1e-15)
  local line = walk and walk:descend(math.max(first, check.keys(fit.windows)[1] - 1), last, scatter)
  if not line then return nil end
  line.lawful, line.reach = base.lines[1].lawful, base.best.reach
  local mass = with_masses and scaling.mass(line, line.fit, 1) or nil
  local result = level.describe(line, base.stage, context.resolution, { earlier })
  result.mass_exponent = mass
  if base.stage == 0 then result.stretch, result.doubt = walk.stretch, walk.doubt end
  return result
end

--- A level with no fit. Its threshold is just sharp enough to show how far that has moved, so one run
--- makes it if the forecast is good.
---@param base urlua.Base
---@param options urlua.Plan
---@param context urlua.Context with the resolution
---@param coarser urlua.Level[] with thresholds
---@return urlua.Level
function follower.threshold(base, options, context, coarser)
  local threshold, shift, doubt = continuum.forecast(coarser)
  local latest, first = coarser[#coarser], base.lines[1]
  local tolerance = SHARPNESS * shift * (#coarser < 2 and 0.03 or 1)
  local guide = check.merged(base.guide, { stretch = latest.stretch, doubt = latest.doubt })
  local walk = approach.new(options.family, context, guide, threshold, math.min(doubt, scaling.rungs[1]) * first.scale)
  local charted = first.lawful and first.dispersed.regrids == 0
  local reach = math.min(#coarser < 3 and shift or math.max(0.45 * tolerance, charted and 0.5 * doubt or 0), scaling.rungs[1])
  local line = charted and walk:locate(0.5 * tolerance * first.scale)
    or level.line(options, context, { threshold = threshold, sign = guide.sign }, reach,
      { tolerance = tolerance, exponent = first.exponent })
  line.lawful, line.fit = first.lawful, nil
  local result = level.describe(line, 0, context.resolution, {})
  result.stretch, result.doubt = line.offset and walk.stretch, line.offset and walk.doubt
  return result
end

return follower
