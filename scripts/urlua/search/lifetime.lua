-- Type I thresholds. A run near one lingers by an unstable star, for a time -tau ln |p - p*| plus a
-- constant, where tau is the e-folding time of the star's unstable mode.
local audit = require "urlua.search.audit"
local bracket = require "urlua.search.bracket"
local check = require "urlua.support.check"
local continuum = require "urlua.search.continuum"
local core = require "urlua.core"
local narrow = require "urlua.search.narrow"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"
local workers = require "urlua.cluster.workers"

local lifetime = {}

local abs, log = math.abs, core.log
local RESOLUTIONS = { math.sqrt(0.5), 1, math.sqrt(2) }
-- Distances from the threshold, over the first bracket's width.
local TOLERANCE, FARTHEST, STRIDE, RUNGS = 1e-7, 0.03, 2, 12
local LEAST_RUNGS = 5

-- A star that has lost half its central density has left. Waiting for it to settle would take far
-- longer, and the audit sees to it that it does not come back to collapse.
local function has_left(sim) return 2 * sim.central_density < sim.peak_central_density end

-- How long ago a run that has just ended met its rule.
local function overshoot(sim, trial)
  local now, before = table.unpack(sim:history())
  if not (before and trial.reason == "dispersal" and has_left(sim)) then return 0.5 * sim.dt end
  local part = (0.5 * sim.peak_central_density - now.central_density) / (before.central_density - now.central_density)
  return sim.dt * math.min(math.max(part, 0), 1)
end

-- Gives each run its `lifetime`, by the clock of a distant observer.
local function timed(context)
  local clocks, run = setmetatable({}, { __mode = "k" }), check.merged({ dispersal = has_left }, context.run)
  local each = run.each
  function run.each(sim)
    if sim.options.lapse == "centre" then
      clocks[sim] = (clocks[sim] or 0) + sim.dt * sim:field "alpha"[sim.cells] * sim:field "a"[sim.cells]
    end
    return each and each(sim)
  end
  return check.merged(context, { run = run, observe = function(sim, trial)
    trial.lifetime = clocks[sim] or sim.t - overshoot(sim, trial)
  end })
end

-- The mean of the two sides is free of the first-order errors of p* and of the law itself.
local function ladder(line, span, nearest)
  local middle, points = 0.5 * (line.dispersed.p + line.collapsed.p), { x = {}, y = {} }
  for i = 0, RUNGS - 1 do
    local distance = FARTHEST * span / STRIDE ^ i
    if distance < nearest then break end
    local below, above = line.runs:run(middle - distance), line.runs:run(middle + distance)
    if below.lifetime and above.lifetime and trials.side(below) ~= trials.side(above) then
      table.insert(points.x, -log(distance))
      table.insert(points.y, 0.5 * (below.lifetime + above.lifetime))
    end
  end
  return points
end

-- The window with the least error: its scatter, and what its two halves disagree by.
local function fit(points)
  local best
  for first = 1, #points.x - LEAST_RUNGS + 1 do
    for last = first + LEAST_RUNGS - 1, #points.x do
      local middle = (first + last) // 2
      local value, scatter = scaling.regression(points.x, points.y, first, last)
      local early = scaling.regression(points.x, points.y, first, middle)
      local drift = abs(early - scaling.regression(points.x, points.y, middle, last))
      local error = (2 * scatter + drift) * math.sqrt(RUNGS / (last - first + 1))
      if error < (best and best.error or math.huge) then best = { value = value, error = error } end
    end
  end
  return best
end

local function level(options, context, audited)
  local span
  local function find(within)
    local runs = trials.new(options.family, within)
    local dispersed, collapsed = bracket.start(runs, options)
    span = abs(collapsed.p - dispersed.p)
    return scaling.line(runs, narrow.run(runs, dispersed, collapsed,
      { tolerance = math.max(options.tolerance, TOLERANCE), scale = span, method = "bisection" }))
  end
  local line, verdict
  if audited then line, verdict = audit.fates(context, find) else line = find(context) end
  local a, b, noise = line.dispersed.p, line.collapsed.p, audit.line_noise(line)
  local e_folding = fit(ladder(line, span, 30 * math.max(noise, abs(b - a))))
  return { resolution = context.resolution, lo = math.min(a, b), hi = math.max(a, b), threshold = 0.5 * (a + b),
    noise = noise, audit = verdict, e_folding = e_folding, trials = line.runs.all }
end

---@class urlua.Lifetime
---@field threshold { lo: number, hi: number, value: number, error: number, noise: number }
---@field e_folding { value: number, error: number } in the time of a distant observer
---@field audit string
---@field runs integer
---@field levels table[] for each resolution: its `threshold`, its `e_folding`, and its `trials`, each with a `lifetime`

---@param options urlua.LifetimeOptions
---@param context urlua.Context
---@return urlua.Lifetime
function lifetime.measure(options, context)
  context = timed(context)
  local function at(index) return level(options, check.merged(context, { resolution = RESOLUTIONS[index] }), index == 1) end
  local levels = { at(1) }
  context.patient = levels[1].audit == "recovered"
  levels[3], levels[2] = table.unpack(workers.map({ 3, 2 }, at, workers.count(options.jobs)))
  local a, b, c = levels[1].e_folding, levels[2].e_folding, levels[3].e_folding
  if not (a and b and c and c.value > 3 * c.error) then
    check.fail "the lifetimes do not grow as -ln |p - p*|: this is no type I threshold, or its noise is too wide"
  end
  local threshold, finest = continuum.threshold(levels, true), levels[3]
  return {
    threshold = { value = threshold.value, error = threshold.error + 2 * finest.noise, lo = finest.lo, hi = finest.hi,
      noise = finest.noise },
    e_folding = { value = c.value, error = c.error + 2 * math.max(abs(c.value - b.value), 0.5 * abs(b.value - a.value)) },
    audit = levels[1].audit, runs = #levels[1].trials + #levels[2].trials + #finest.trials, levels = levels,
  }
end

return lifetime
