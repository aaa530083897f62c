-- The threshold of black hole formation, and the scaling near it.
local audit = require "urlua.search.audit"
local bracket = require "urlua.search.bracket"
local check = require "urlua.support.check"
local edge = require "urlua.search.edge"
local job = require "urlua.search.job"
local measure = require "urlua.search.measure"
local narrow = require "urlua.search.narrow"
local plan = require "urlua.search.plan"
local report = require "urlua.search.report"
local scaling = require "urlua.search.scaling"
local trials = require "urlua.search.trials"

---@class urlua.critical
local critical = {}

---@class urlua.SearchOptions
---@field family urlua.Family
---@field bracket? number[]|fun(): number[] two values of p with opposite fates
---@field guess? number in place of a bracket, for a family in which a larger |p| collapses
---@field tolerance? number the bracket's final width, relative; default 1e-14
---@field method? "scaling"|"bisection"|fun(dispersed: urlua.Trial, collapsed: urlua.Trial): number
---@field run? urlua.RunOptions for each run: collapse, dispersal, steps, each
---@field dir? string keeps finished runs, so that the same call resumes
---@field settings? table whatever else the results depend on; a change is refused
---@field progress? boolean|"phases"|fun(trial: urlua.Trial) true logs every run too
local SEARCH = { family = "function", bracket = "list|function?", guess = "finite?", tolerance = "positive?",
  method = "string|function?", run = "table?", dir = "string?", settings = "table?", progress = "boolean|string|function?" }
local check_search = check.options("urlua.SearchOptions", SEARCH)

local function prepare(options)
  if type(options.bracket) == "function" then options.bracket = check.value("the bracket", options.bracket(), "list") end
  if (options.bracket == nil) == (options.guess == nil) then check.fail "give either a bracket or a guess" end
  if type(options.method) == "string" then check.choice("method", options.method, { "scaling", "bisection" }) end
  options.tolerance = options.tolerance or 1e-14
  if options.tolerance >= 1 then check.fail("tolerance is relative, and must be below 1, not %s", options.tolerance) end
  return options
end

local function find_line(options, context)
  return audit.fates(context, function(within)
    local runs = trials.new(options.family, within)
    local dispersed, collapsed = bracket.start(runs, options)
    return scaling.line(runs, narrow.run(runs, dispersed, collapsed, { tolerance = options.tolerance, method = options.method }))
  end)
end

---@class urlua.Threshold
---@field lo number
---@field hi number
---@field runs integer those of the audit not counted
---@field noise number the width in p over which fates were seen to alternate, or 0
---@field audit string how the ends fared when run on: "passed", "recovered" or "overturned"
---@field dispersed urlua.Trial the run at one end
---@field collapsed urlua.Trial the run at the other
---@field trials urlua.Trial[] every run, in order

local function threshold_of(line, verdict, noise)
  local a, b = line.dispersed, line.collapsed
  return { lo = math.min(a.p, b.p), hi = math.max(a.p, b.p), runs = #line.runs.all, dispersed = a, collapsed = b,
    trials = line.runs.all, audit = verdict, noise = noise or audit.line_noise(line) }
end

--- Finds two values of p with opposite fates, or verifies the ones given.
---@param options urlua.SearchOptions
---@return urlua.Threshold
function critical.bracket(options)
  options = prepare(check_search(options, "ur.critical.bracket"))
  local context <close> = job.open(options, "bracket")
  local line, verdict = audit.fates(context, function(within)
    local runs = trials.new(options.family, within)
    return scaling.line(runs, bracket.start(runs, options))
  end)
  return threshold_of(line, verdict, 0.0)
end

--- Brackets the threshold of a family, at the family's own resolution.
---@param options urlua.SearchOptions
---@return urlua.Threshold
function critical.search(options)
  options = prepare(check_search(options, "ur.critical.search"))
  local context <close> = job.open(options, "search")
  return threshold_of(find_line(options, context))
end

---@class urlua.TrackOptions: urlua.SearchOptions
---@field density number follow the critical solution until the central density reaches this
---@field each? fun(sim: urlua.Simulation): boolean? sees every step along the way; true stops
local check_track = check.options("urlua.TrackOptions", check.merged(SEARCH, { density = "positive", each = "function?" }))

---@class urlua.Track
---@field sim urlua.Simulation the state at the end
---@field stages integer
---@field runs integer
---@field threshold urlua.Threshold of the family itself

local MAX_TRACK_STAGES = 1000

--- Follows the critical solution by edge tracking, far beyond the reach of one bracket.
---@param options urlua.TrackOptions
---@return urlua.Track
function critical.track(options)
  options = prepare(check_track(options, "ur.critical.track"))
  local context <close> = job.open(options, "track")
  local line, verdict = find_line(options, context)
  local result = { threshold = threshold_of(line, verdict), runs = 0 }
  local function watch(sim)
    return options.each and options.each(sim) == true or sim.central_density >= options.density
  end
  for stage = 0, MAX_TRACK_STAGES do
    local a, b, arrived = edge.follow(line, watch)
    result.sim, result.stages, result.runs = a, stage, result.runs + #line.runs.all
    if arrived then return result end
    line = edge.search(line, a, b) or check.fail("edge tracking lost the threshold at the density %g", a.central_density)
  end
  return check.fail("edge tracking reached only the density %g in %d stages", result.sim.central_density, MAX_TRACK_STAGES)
end

---@class urlua.MeasureOptions: urlua.SearchOptions
---@field accuracy? number the aim for the exponent's error; the threshold's is a twentieth of it, relative
---@field threshold_accuracy? number the aim for the threshold's relative error
---@field threshold_only? boolean leaves out the exponent
---@field masses? boolean the law of the final masses, where the slicing crosses the horizon; default: with the exponent
---@field budget? number cell updates, beyond which no further resolution is started; default 6e8
---@field jobs? integer workers; default one for each core
---@field edge_tracking? boolean used where the fit has not settled; by default, below Gamma = 1.85
---@field fit? fun(line: urlua.Line, jobs: integer): urlua.Fit? replaces ur.critical.fit
---@field summary? table|fun(found: urlua.Measurement): table more entries for dir/summary.json
---@field plot? boolean default true: draw dir/scaling.png
local check_measure = check.options("urlua.MeasureOptions", check.merged(SEARCH, { accuracy = "positive?",
  threshold_accuracy = "positive?", threshold_only = "boolean?", masses = "boolean?", budget = "positive?", jobs = "count?",
  edge_tracking = "boolean?", fit = "function?", summary = "table|function?", plot = "boolean?" }))

--- Measures the threshold and the exponent of the continuum, with error bars. With `dir` it also
--- writes summary.json, runs.dat and the scaling plot there; a second result says why if there is no picture.
---@param options urlua.MeasureOptions
---@return urlua.Measurement, string? no_picture
function critical.measure(options)
  options = prepare(check_measure(options, "ur.critical.measure"))
  local member = job.member(options)
  options = plan.new(options, member)
  local context <close> = job.open(options, "measure", report.files, member)
  context.brisk = true
  local result, guide = measure.run(options, context)
  result.Gamma, result.slicing = member.Gamma, member.slicing
  if options.final_masses and (options.masses or options.masses == nil and result.exponent) then
    context.phase "Following black holes to their final masses"
    require("urlua.search.mass_law").add(options, context, result, guide)
  end
  if not options.dir then return result end
  local extras = type(options.summary) == "function" and options.summary(result) or options.summary
  return result, select(2, report.write(result, options.dir, extras, options.plot ~= false))
end

---@class urlua.LifetimeOptions: urlua.SearchOptions
---@field jobs? integer workers; default one for each core
local check_lifetime = check.options("urlua.LifetimeOptions", check.merged(SEARCH, { jobs = "count?" }))

--- Measures a type I threshold, where runs linger near an unstable star: the threshold, and the
--- e-folding time of the star's unstable mode, with error bars.
---@param options urlua.LifetimeOptions
---@return urlua.Lifetime
function critical.lifetime(options)
  options = prepare(check_lifetime(options, "ur.critical.lifetime"))
  local context <close> = job.open(options, "lifetime")
  return require("urlua.search.lifetime").measure(options, context)
end

--- The default fit of the peak densities, for a `fit` of one's own to build on.
---@param line urlua.Line
---@param jobs integer
---@return urlua.Fit?
function critical.fit(line, jobs)
  return scaling.density(line, jobs)
end

return critical
