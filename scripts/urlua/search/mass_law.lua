-- The law M = K |p - p*|^exponent of the final masses, in a slicing that crosses the horizon. Final masses
-- need a grid that reaches further than a search's, and that grid has a threshold of its own.
local accretion = require "urlua.search.accretion"
local check = require "urlua.support.check"
local core = require "urlua.core"
local level = require "urlua.search.level"
local trials = require "urlua.search.trials"
local workers = require "urlua.cluster.workers"

local mass_law = {}

local abs, exp, log = math.abs, core.exp, core.log
local RESOLUTIONS, TOLERANCE = { math.sqrt(0.5), 1 }, 1e-13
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

local function masses(options, context, found, index, jobs)
  local finest = { threshold = found.threshold.value, sign = found.levels[1].sign }
  local function family(p)
    local member = options.family(p)
    return accretion.widened(member, 10 * accretion.first_reach(member))
  end
  context = check.merged(context, { resolution = RESOLUTIONS[index] })
  local line = level.line(check.merged(options, { family = family }), context, finest, 1e-4,
    { tolerance = TOLERANCE, threshold = finest.threshold, exponent = found.exponent.value })
  local threshold, parameters, rows = 0.5 * (line.dispersed.p + line.collapsed.p), {}, {}
  for _, list in ipairs { index == #RESOLUTIONS and SHALLOW or {}, DEEP } do
    for _, distance in ipairs(list) do parameters[#parameters + 1] = threshold + finest.sign * distance * abs(threshold) end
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
function mass_law.add(options, context, found)
  local jobs = workers.count(options.jobs)
  local fine, coarse = table.unpack(workers.map({ 2, 1 }, function(index) return masses(options, context, found, index, jobs) end, jobs))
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
