-- From a profile's shape to the numbers that a cosmologist needs, and the files that abundance codes read.
local black_hole = require "urlua.black_hole"
local check = require "urlua.support.check"
local core = require "urlua.core"
local cosmology = require "urlua.cosmology"
local critical = require "urlua.critical"
local files = require "urlua.support.files"
local job = require "urlua.search.job"
local json = require "urlua.output.json"
local tables = require "urlua.output.tables"

local primordial = {}

--- Give one of K and zeta: the shape, which the amplitude multiplies.
---@class urlua.PrimordialOptions
---@field K? fun(r: number): number
---@field zeta? fun(r: number): number
---@field w? number default 1/3
---@field eos? urlua.Eos in place of w
---@field horizon_mass? number as for the data
---@field entry_density? number
---@field amplitude? number gives the fate and the final mass there, in place of the threshold
---@field threshold_only? boolean
---@field accuracy? number the aim for the relative error of the threshold, by default 1e-6; or of the mass, 1e-3
---@field budget? number cell updates
---@field jobs? integer
---@field dir? string keeps finished runs, the summary, the tables and the picture
---@field settings? table as for a search
---@field progress? boolean|"phases"|fun(trial: urlua.Trial)
---@field plot? boolean default true
local check_options = check.options("urlua.PrimordialOptions", { K = "function?", zeta = "function?", w = "positive?",
  eos = "table?", horizon_mass = "positive?", entry_density = "positive?", amplitude = "finite?", threshold_only = "boolean?",
  accuracy = "positive?", budget = "positive?", jobs = "count?", dir = "string?", settings = "table?",
  progress = "boolean|string|function?", plot = "boolean?" })

--- A measurement, or with `amplitude` a black hole, and these.
---@class urlua.Primordial: urlua.Measurement
---@field type "I"|"II"
---@field compaction { value: number, error: number } delta
---@field linear_compaction { value: number, error: number }
---@field mass_constant_compaction? { value: number, error: number } for the law in delta
---@field mass_constant_linear? { value: number, error: number } and in the linear compaction
---@field fate? string
---@field mass? { value: number, error: number } over M_H
---@field solar_mass? { value: number, error: number } if the horizon mass was given
---@field conventions table<string, string>

local CONVENTIONS = {
  amplitude = "A multiplies the profile: zeta(r) in a^2 exp(2 zeta) (dr^2 + r^2 dOmega^2), "
    .. "or K(r) in a^2 (dr^2 / (1 - K r^2) + r^2 dOmega^2)",
  compaction = "delta = 2 (M - M_b) / R at its first peak R_m = f K r^2 = -f r zeta' (2 + r zeta'), "
    .. "with f = 3 (1 + w) / (5 + 3 w)",
  linear_compaction = "-2 f r zeta' at that peak",
  horizon_mass = "M_H = 1 / (2 H) when a H R_m = 1, with R_m areal",
  mass_constant = "M = mass_constant M_H (A - A_c)^exponent, for the final mass",
}

local function conventions(options)
  return check.merged(CONVENTIONS, { compaction = options.eos and CONVENTIONS.compaction .. " at w = 1/3" or nil })
end

local function data_at(options, amplitude)
  return cosmology[options.K and "K" or "zeta"](options.K or options.zeta,
    { amplitude = amplitude, horizon_mass = options.horizon_mass, entry_density = options.entry_density })
end

local function member(options, amplitude)
  return { Gamma = not options.eos and 1 + options.w or nil, eos = options.eos, initial = data_at(options, amplitude) }
end

-- A share of the largest compaction that is near the threshold for a typical shape.
local function guess(options)
  local FAINT, share = 2 ^ -40, math.min(1.9 * math.sqrt(options.w) / (1 + options.w), 0.85)
  local amplitude = FAINT / data_at(options, FAINT).depth * (options.K and 0.5 * share or 1 - math.sqrt(1 - share))
  return tonumber(("%.4g"):format(amplitude))
end

-- The two compactions at an amplitude, and their slopes in it.
local function compactions(options, amplitude)
  local step, data = 1e-5 * amplitude, data_at(options, amplitude)
  local here = { cosmology.compaction(data, options.w) }
  local below = { cosmology.compaction(data_at(options, amplitude - step), options.w) }
  return data.type, here, { (here[1] - below[1]) / step, (here[2] - below[2]) / step }
end

-- The peak is found by numerical differences, which are good to about this.
local DIFFERENCES = 1e-9

local function derived(options, amplitude, found)
  local kind, values, slopes = compactions(options, amplitude.value)
  local extras = { type = kind, conventions = conventions(options), kind = options.K and "K" or "zeta" }
  for i, name in ipairs { "compaction", "linear" } do
    local error, constant = math.abs(slopes[i]) * amplitude.error + DIFFERENCES, found.mass_constant
    local factor = constant and slopes[i] > 0 and core.exp(-found.exponent.value * core.log(slopes[i]))
    extras[i == 1 and name or "linear_compaction"] = { value = values[i], error = error }
    extras["mass_constant_" .. name] = factor and { value = factor * constant.value, error = factor * constant.error } or nil
  end
  return check.merged(options.settings or {}, extras)
end

local MASS_TABLES = { "mass.dat", "mass_compaction.dat", "mass_linear.dat" }

local function write_masses(options, found)
  local names, said = { "amplitude", "compaction", "linear_compaction" }, conventions(options)
  local rows = {}
  for n, row in ipairs(found.masses) do
    rows[n] = { mass = row.mass, row.p, cosmology.compaction(data_at(options, row.p), options.w) }
  end
  for i, file in ipairs(MASS_TABLES) do
    local lines = { ("# %s: %s\n# mass: final, over %s\n"):format(names[i], said[names[i]], said.horizon_mass),
      "# Each row keeps its distance from the summary's threshold.\n", tables.header { names[i], "mass" } }
    for _, row in ipairs(rows) do lines[#lines + 1] = tables.row(row, { i, "mass" }) end
    check.succeeds(files.write(options.dir .. "/" .. file, table.concat(lines)))
  end
end

local function threshold(options)
  local effective = options.eos and options.eos.has_scale and not options.threshold_only or nil
  local extras
  local function summary(result)
    extras = extras or derived(options, result.threshold, result)
    return extras
  end
  local found, no_picture = critical.measure {
    family = function(amplitude) return member(options, amplitude) end, guess = guess(options), tolerance = 1e-11,
    threshold_only = options.threshold_only or effective, masses = effective, threshold_accuracy = options.accuracy or 1e-6,
    budget = options.budget or options.threshold_only and 6e8 or 6e7, jobs = options.jobs,
    dir = options.dir, settings = options.settings, progress = options.progress, plot = options.plot,
    summary = summary,
  }
  if options.dir and found.masses then write_masses(options, found) end
  return check.merged(summary(found), found), no_picture
end

local function one_hole(options)
  local amplitude, simulation = options.amplitude, member(options, options.amplitude)
  local context <close> = job.open({ family = function() return simulation end, guess = amplitude, dir = options.dir,
    settings = check.merged(options.settings or {}, { amplitude = amplitude }), progress = options.progress },
    "black hole", { "summary.json", "spacetime.png", "spacetime.gp" })
  context.phase "Following the collapse"
  local key = ("%a %a"):format(options.accuracy or 0, options.budget or 0)
  local hole = context.journal and context.journal.entries[key]
  if not hole then
    hole = black_hole.measure { simulation = simulation, accuracy = options.accuracy, budget = options.budget }
    hole.sim = nil
    if context.journal then context.journal:record(key, hole) end
  end
  local found, solar = check.merged(derived(options, { value = amplitude, error = 0 }, {}), hole), options.horizon_mass
  found.amplitude, found.version = amplitude, core.version
  found.solar_mass = hole.mass and solar and { value = solar * hole.mass.value, error = solar * hole.mass.error }
  if not options.dir then return found end
  check.succeeds(files.write(options.dir .. "/summary.json", json.encode(found)))
  if options.plot == false then return found end
  local ran, fault, no_picture = pcall(require("urlua.output.plot").draw,
    { path = options.dir .. "/spacetime.png", spacetime = simulation }, require("urlua.spacetime").panel)
  check.not_interrupted()
  return found, not ran and "there is no picture: " .. tostring(fault) or no_picture
end

---@param options urlua.PrimordialOptions
---@return urlua.Primordial, string? no_picture
function primordial.measure(options)
  options = check_options(options, "ur.primordial")
  if (options.K == nil) == (options.zeta == nil) then check.fail "give either K or zeta" end
  if options.w and options.eos then check.fail "give either w or eos" end
  if options.w and (options.w < 0.01 or options.w > 1) then check.fail("w must lie from 0.01 to 1, not %s", options.w) end
  if options.amplitude and options.threshold_only then
    check.fail "an amplitude asks for a mass, and not for the threshold only"
  end
  options.w = options.w or 1 / 3
  return (options.amplitude and one_hole or threshold)(options)
end

return primordial
