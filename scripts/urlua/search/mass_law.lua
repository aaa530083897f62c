-- The law M = K |p - p*|^exponent of the final masses, in a slicing that crosses the horizon. Final masses
-- need a grid that reaches further than a search's, and that grid has a threshold of its own.
local accretion = require "urlua.search.accretion"
local approach = require "urlua.search.approach"
local check = require "urlua.support.check"
local core = require "urlua.core"
local criteria = require "urlua.criteria"
local level = require "urlua.search.level"
local trials = require "urlua.search.trials"
local workers = require "urlua.cluster.workers"

local mass_law = {}

local abs, exp, log = math.abs, core.exp, core.log
local RESOLUTIONS, TOLERANCE, NEAR = { math.sqrt(0.5), 1 }, 1e-13, 1e-3
-- Distances from the threshold, over it: those that fix the law, and more for the table.
local DEEP, SHALLOW = { 1e-6, 10 ^ -7.5, 1e-9 }, { 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5 }
-- The aim for a mass in flat space; in a universe, where a pause is dear to wait out; and a run's cell updates.
local ACCURACY, COSMIC_ACCURACY, BUDGET = 1e-5, 5e-3, 3e6

local function with_final_mass(sim, trial)
  if trial.reason == "collapse" then
    trial.hole = accretion.follow(sim, sim.hubble > 0 and COSMIC_ACCURACY or ACCURACY, BUDGET)
    trial.beyond_table = sim:run { steps = 0, collapse = false }.beyond_table
  end
end

-- The fates have been audited, so this close to the threshold a core that bounces has dispersed. On a grid
-- this wide, the usual rule would wait for all that surrounds it, in the core's short steps.
local function bounced(guide)
  local dense, usual = exp(-2 * guide.chart.dispersal[#guide.chart.dispersal].size), criteria.dispersal()
  for _, point in ipairs(guide.chart.dispersal) do
    if point.at < log(NEAR) then dense = exp(-2 * point.size) end
  end
  return function(sim) return sim.peak_central_density > math.max(0.1 * dense, 3 * sim.central_density) and sim.horizon_mass == 0
    and sim.peak_mean_density > 2 * sim.mean_density or usual(sim) end
end

local function own_threshold(options, context, found, guide)
  local expected = { threshold = found.threshold.value, sign = guide.sign }
  context = check.merged(context, { run = check.merged({ dispersal = bounced(guide) }, context.run), purpose = "bounce" })
  local walk = approach.new(trials.new(options.family, context), guide, expected.threshold, 1e-5 * guide.scale)
  if walk:locate(TOLERANCE * guide.scale) then return walk.threshold end
  local line = level.line(options, context, expected, 1e-4, { tolerance = TOLERANCE, exponent = found.exponent.value })
  return 0.5 * (line.dispersed.p + line.collapsed.p)
end

local function masses(options, context, found, guide, index, jobs)
  local function family(p)
    local member = options.family(p)
    return accretion.widened(member, 10 * accretion.first_reach(member))
  end
  context = check.merged(context, { resolution = RESOLUTIONS[index] })
  local threshold, parameters, rows = own_threshold(check.merged(options, { family = family }), context, found, guide), {}, {}
  for _, list in ipairs { index == #RESOLUTIONS and SHALLOW or {}, DEEP } do
    for _, distance in ipairs(list) do parameters[#parameters + 1] = threshold + guide.sign * distance * abs(threshold) end
  end
  local runs = trials.new(family, check.merged(context, { observe = with_final_mass, purpose = "mass" }))
  for _, trial in ipairs(runs:run_all(parameters, jobs)) do
    rows[#rows + 1] = trial.hole and { distance = abs(trial.p - threshold), mass = trial.hole.value, error = trial.hole.error,
      beyond_table = trial.beyond_table }
  end
  return rows
end

-- From the three deepest masses. What is left of the transient is at most what the last step took away.
local function fit(rows, exponent)
  local a, b, c = rows[#rows - 2], rows[#rows - 1], rows[#rows]
  local span = log(b.distance / c.distance)
  local shallow, deep = log(a.mass / b.mass) / log(a.distance / b.distance), log(b.mass / c.mass) / span
  local function constant(row) return row.mass * exp(-exponent.value * log(row.distance)) end
  local fading = 1 / (1 - exp(-math.min(exponent.value, 0.5) * span))
  return { value = deep, error = abs(deep - shallow) * fading + (b.error / b.mass + c.error / c.mass) / span },
    { value = constant(c), error = abs(constant(c) - constant(b)) * fading
      + constant(c) * (c.error / c.mass + exponent.error * abs(log(c.distance))) }
end

---@class urlua.MassRow
---@field p number the continuum's threshold, plus the distance
---@field distance number |p - p*|
---@field mass number
---@field error number of following the hole; the resolution's is not in it

--- Adds `mass_exponent`, `mass_constant`, `mass_range` and `masses` to a measurement.
---@param options urlua.MeasureOptions
---@param context urlua.Context
---@param found urlua.Measurement
---@param guide urlua.Guide
function mass_law.add(options, context, found, guide)
  if #guide.chart.dispersal < 2 then return end
  local jobs = workers.count(options.jobs)
  local fine, coarse = table.unpack(workers.map({ 2, 1 }, function(index) return masses(options, context, found, guide, index, 1) end, jobs))
  if #coarse < #DEEP or #fine < #DEEP or fine[#fine - 2].distance > 2 * coarse[1].distance then return end
  local exponent, constant = fit(fine, found.exponent)
  local rough_exponent, rough_constant = fit(coarse, found.exponent)
  found.mass_exponent = { value = exponent.value, error = exponent.error + 3 * abs(exponent.value - rough_exponent.value) }
  found.mass_constant = { value = constant.value, error = constant.error + 3 * abs(constant.value - rough_constant.value) }
  found.mass_range, found.masses = { fine[#fine].distance, fine[#fine - 2].distance }, {}
  for i = #fine, 1, -1 do
    found.beyond_table, fine[i].beyond_table = found.beyond_table or fine[i].beyond_table, nil
    table.insert(found.masses, check.merged(fine[i], { p = found.threshold.value + found.levels[1].sign * fine[i].distance }))
  end
end

return mass_law
