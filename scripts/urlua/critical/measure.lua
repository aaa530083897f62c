-- The threshold and the exponent in the continuum: raises the resolution until the levels agree.
local check = require "urlua.check"
local continuum = require "urlua.critical.continuum"
local level = require "urlua.critical.level"
local workers = require "urlua.workers"

local measure = {}

local MAX_LEVELS = 10
-- Each level has sqrt 2 times the cells of the last, and so twice the work a run.
local function resolution(index) return 0.5 * (index % 2 == 0 and math.sqrt(2) or 1) * 2 ^ ((index - 1) // 2) end

--- The default aim for the exponent's error. A stiff fluid costs far more for each digit.
---@param options table the engine's options for a member of the family
---@return number
function measure.default_accuracy(options)
  local stiffness = math.max(0, (options.Gamma - 1.8) / 0.2)
  local steep = stiffness * stiffness * stiffness * stiffness
  return options.scheme == "paper" and 3e-3 * (1 + 9 * steep) or 2e-5 * (1 + 25 * steep)
end

local function assess(levels, options)
  local exponent = continuum.exponent(levels, "exponent")
  return continuum.threshold(levels, options.accuracy / 20, options.second_order),
    exponent ~= nil and exponent.error <= options.accuracy
end

-- The exponent may use the whole budget. The threshold alone, which a shock can hold to first order,
-- may use a twentieth.
local function wants_more(levels, options, spent)
  local threshold, converged = assess(levels, options)
  local allowed = not converged and options.budget or threshold.converged and 0 or options.budget / 20
  return #levels < MAX_LEVELS and spent + 2 * levels[#levels].work <= allowed
end

---@class urlua.Measurement
---@field Gamma number
---@field converged boolean the resolutions agree on the exponent, to the accuracy
---@field accuracy number
---@field runs integer
---@field threshold { lo: number, hi: number, value: number, error: number, converged: boolean }
---@field exponent? { value: number, error: number } from the peak density; nil if there is no power law
---@field mass_exponent? { value: number, error: number }
---@field levels urlua.Level[]

---@param options urlua.MeasureOptions with every default filled in
---@param context table as for trials
---@return urlua.Measurement
function measure.run(options, context)
  local jobs = workers.count(options.jobs)
  local function at(index, coarser, share)
    return level.measure(options, check.merged(context, { resolution = resolution(index) }), coarser, share)
  end
  local levels = { at(1, nil, jobs) }
  -- The next two are always needed, and both start from the first, so they can run side by side.
  levels[3], levels[2] = table.unpack(workers.map({ 3, 2 },
    function(index) return at(index, levels[1], math.max(1, jobs // 2)) end, jobs))
  local spent = levels[1].work + levels[2].work + levels[3].work
  while wants_more(levels, options, spent) do
    levels[#levels + 1] = at(#levels + 1, levels[#levels], jobs)
    spent = spent + levels[#levels].work
  end
  local threshold, converged = assess(levels, options)
  local estimate, finest, runs = converged and continuum.exponent or continuum.widened, levels[#levels], 0
  for _, each in ipairs(levels) do runs = runs + #each.trials end
  return {
    converged = converged, accuracy = options.accuracy, runs = runs, levels = levels,
    threshold = check.merged(threshold, { lo = finest.lo, hi = finest.hi }),
    exponent = estimate(levels, "exponent"), mass_exponent = estimate(levels, "mass_exponent"),
  }
end

return measure
