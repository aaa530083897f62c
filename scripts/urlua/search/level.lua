-- A resolution that is searched in full: the threshold, and the exponent from a fit that edge tracking
-- carries deeper until it has settled.
local audit = require "urlua.search.audit"
local bracket = require "urlua.search.bracket"
local check = require "urlua.support.check"
local edge = require "urlua.search.edge"
local law = require "urlua.search.law"
local narrow = require "urlua.search.narrow"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

local level = {}

local MAX_STAGES = 10
local MAX_REACH = 0.5
local NO_LAW = 0.03

--- A fit with a larger error shows hardly any law.
level.no_law = NO_LAW

-- Below this aim round-off limits the family's own ladder, and a stage of edge tracking gets under it.
local ROUND_OFF = 3e-6
-- Long tracking feeds the kink at a stiff fluid's sonic point, so its one stage starts from a bracket this wide.
-- It is taken for an aim below the second, if the base's own error is below the third.
local SHORT_MARGIN, SHORT_AIM, RESOLVED = 1e-8, 1e-5, 1e-4

---@class urlua.Level
---@field resolution number
---@field cells integer
---@field lo? number
---@field hi? number
---@field threshold? number absent while only a stage of edge tracking has run at this resolution
---@field bracketed? boolean lo and hi are runs with opposite fates, and not the bounds that the scaling law gives
---@field windows? table<integer, urlua.Fit> the local slopes
---@field exponent? { value: number, error: number }
---@field mass_exponent? { value: number, error: number }
---@field sign integer 1 if a larger p collapses, else -1
---@field stages integer of edge tracking
---@field fitted_stage? integer the one that gave the exponent
---@field audit? string of the first level: "passed", "recovered" or "overturned"
---@field lawful? boolean the scaling law held down to the bracket
---@field beyond_table? string as for a run
---@field stretch? number as for a guide
---@field doubt? number
---@field work number cell updates
---@field trials urlua.Trial[] each with its `stage` and its `distance` from the threshold

-- Looks for the two fates on either side of an expected threshold, from `reach` outward.
local function straddle(runs, expected, reach)
  local toward, found = expected.sign * math.abs(expected.threshold), {}
  while reach < MAX_REACH and not (found.dispersal and found.collapse) do
    for _, side in ipairs { { "dispersal", -1 }, { "collapse", 1 } } do
      if not found[side[1]] then
        local trial = runs:run(expected.threshold + side[2] * toward * reach)
        found[trials.side(trial) or "neither"] = trial
      end
    end
    reach = 5 * reach
  end
  return found.dispersal, found.collapse
end

--- Narrows a bracket, which it first looks for within `reach` of what an earlier level expects.
---@param options urlua.SearchOptions
---@param context urlua.Context
---@param expected? { threshold: number, sign: integer }
---@param reach number relative
---@param narrowing urlua.Narrowing
---@return urlua.Line
function level.line(options, context, expected, reach, narrowing)
  local runs, dispersed, collapsed = trials.new(options.family, context), nil, nil
  if expected then dispersed, collapsed = straddle(runs, expected, reach) end
  if not (dispersed and collapsed) then dispersed, collapsed = bracket.start(runs, options) end
  local a, b, exponent = narrow.run(runs, dispersed, collapsed, check.merged(narrowing, { method = options.method }))
  return check.merged(scaling.line(runs, a, b), { exponent = exponent })
end

local function fit_error(line) return line.fit and line.fit.error or math.huge end

-- Tracking goes on while the transient limits the fit and each stage helps. It also goes on where there
-- is hardly a law at all: a stage that starts after an early shock has left is free of its noise.
local function worth_tracking(best, latest, aim)
  if fit_error(best) > math.max(NO_LAW, aim) then return true end
  local fit, ripples = best.fit, best.dispersed.regrids > 0
  return best == latest and fit.error > 0.5 * aim and (fit.transient > 0.5 * fit.error or not ripples and fit.error > aim)
end

---@class urlua.Base
---@field lines urlua.Line[] the family's own, then those of edge tracking
---@field best urlua.Line the one whose fit has the least error
---@field resolution number
---@field audit? string
---@field plain_cells? integer its edge tracking moves to a grid with so many
---@field stage integer of the best
---@field guide? urlua.Guide of the family's own line

local function next_stage(base, short, sharp)
  local last = base.lines[#base.lines]
  local a, b = edge.follow(last, nil, short and SHORT_MARGIN or nil)
  local exponent = fit_error(base.best) < NO_LAW and base.best.fit.value or last.exponent
  return #base.lines == 1 and base.plain_cells and edge.search(last, a, b, { exponent = exponent, cells = base.plain_cells })
    or edge.search(last, a, b, { exponent = exponent, sharp = sharp })
end

--- Carries a base's fit as deep as the aim asks. A tighter aim goes on from a looser one.
---@param base urlua.Base
---@param options urlua.Plan
---@param aim number
---@param jobs integer
function level.settle(base, options, aim, jobs)
  local lines = base.lines
  local short = options.one_stage and aim < SHORT_AIM and fit_error(base.best) < RESOLVED
  local noisy = options.one_stage and fit_error(base.best) > NO_LAW and not lines[1].lawful
  local most = options.edge_tracking and MAX_STAGES or (short or noisy) and 1 or 0
  local sharp = short or options.edge_tracking and aim < ROUND_OFF
  while #lines <= most and (worth_tracking(base.best, lines[#lines], aim) or sharp and (lines[#lines].depth or 1) == 1) do
    local line = next_stage(base, short, sharp)
    if not line then return end
    line.fit = (options.fit or scaling.density)(line, jobs)
    if fit_error(line) < math.max(sharp and RESOLVED or 0, 0.7 * fit_error(base.best)) then
      base.best, base.stage = line, #lines
    end
    lines[#lines + 1] = line
  end
end

---@param line urlua.Line
---@return urlua.Guide
function level.guide(line)
  return { chart = law.chart(line), scale = line.scale, sign = scaling.direction(line) }
end

-- A search with no ladder may close in from the collapsing side, and finer levels need dispersing runs to go by.
local function complete_chart(line)
  local a, b, sign = line.dispersed.p, line.collapsed.p, scaling.direction(line)
  for _, wanted in ipairs { 1e-4 * line.scale, 1e-6 * line.scale } do
    local found = wanted < 30 * math.abs(b - a)
    for _, trial in ipairs(line.runs.all) do
      local distance = (a - trial.p) * sign
      found = found or distance > 0.1 * wanted and distance < 10 * wanted and distance > 30 * math.abs(b - a)
    end
    if not found then line.runs:run(a - sign * wanted) end
  end
end

--- Searches a resolution in full. `coarser` is an earlier level, to start from.
---@param options urlua.Plan
---@param context urlua.Context with the resolution
---@param coarser? urlua.Level
---@param jobs integer
---@return urlua.Base
function level.base(options, context, coarser, jobs)
  local plain_cells = not coarser and options.plain_cells or nil
  local laddered = not (options.threshold_only or plain_cells)
  local narrowing = { tolerance = coarser and options.later_tolerance or options.first_tolerance,
    rungs = laddered and scaling.rungs or nil, threshold = coarser and coarser.threshold,
    exponent = coarser and coarser.exponent and coarser.exponent.value }
  -- The first run doubles as the ladder's first rung.
  local function find(within) return level.line(options, within, coarser, scaling.rungs[1], narrowing) end
  -- The rules are the same at every resolution, so the first level is audited for all.
  local first, verdict
  if coarser then first = find(context) else first, verdict = audit.fates(context, find) end
  if not laddered then complete_chart(first) end
  first.lawful = audit.lawful(first)
  first.fit = laddered and (options.fit or scaling.density)(first, jobs) or nil
  return { lines = { first }, best = first, resolution = context.resolution, audit = verdict, stage = 0,
    plain_cells = plain_cells }
end

local function add_runs(result, line, stage)
  for _, trial in ipairs(line.runs.all) do
    local distance = scaling.relative_distance(line, trial, line.fit)
    table.insert(result.trials, check.merged(trial, { stage = stage, distance = distance }))
    result.beyond_table = result.beyond_table or trial.beyond_table
    result.work = result.work + trial.steps * trial.cells
  end
end

local function add_threshold(result, line)
  local a, b = line.dispersed.p, line.collapsed.p
  result.sign, result.bracketed, result.lawful = scaling.direction(line), not line.offset, line.lawful
  result.threshold = line.offset and a + result.sign * line.offset or 0.5 * (a + b)
  a = line.offset and 2 * result.threshold - b or a
  result.lo, result.hi = math.min(a, b), math.max(a, b)
end

local function add_fit(result, fit, stage)
  if not fit then return end
  result.exponent, result.windows, result.fitted_stage = { value = fit.value, error = fit.error }, fit.windows, stage
end

--- A level from one line, which is the family's own if `stage` is 0.
---@param line urlua.Line
---@param stage integer
---@param resolution number
---@param earlier urlua.Line[] that led to it, at the stage before
---@return urlua.Level
function level.describe(line, stage, resolution, earlier)
  local result = { resolution = resolution, cells = line.dispersed.cells, stages = stage, work = 0, trials = {} }
  for _, other in ipairs(earlier) do add_runs(result, other, stage - 1) end
  add_runs(result, line, stage)
  if stage == 0 then add_threshold(result, line) end
  add_fit(result, line.fit, stage)
  return result
end

--- A base as a level, with the exponent of its masses.
---@param base urlua.Base
---@param options urlua.Plan
---@param jobs integer
---@return urlua.Level
function level.of_base(base, options, jobs)
  local best = base.best
  local mass = best.fit and not options.final_masses and scaling.mass(best, best.fit, jobs) or nil
  local result = level.describe(base.lines[1], 0, base.resolution, {})
  for stage = 1, #base.lines - 1 do add_runs(result, base.lines[stage + 1], stage) end
  base.guide = level.guide(base.lines[1])
  result.stages, result.audit, result.mass_exponent = #base.lines - 1, base.audit, mass
  add_fit(result, best.fit, base.stage)
  return result
end

return level
