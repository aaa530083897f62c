-- Follows a black hole until its final mass is known.
local check = require "urlua.support.check"
local core = require "urlua.core"
local cosmic = require "urlua.setup.cosmic"
local extent = require "urlua.setup.extent"
local slicings = require "urlua.slicing.list"

local accretion = {}

local abs = math.abs
-- The mass is looked at whenever the steps since the horizon have grown by this factor.
local FIRST_LOOK, GROWTH = 60, 1.25
-- Data are faded out this many of their radii away, or a thin background would outweigh them on a far larger grid.
local FADE_RADII = 300

---@class urlua.Mass
---@field value number
---@field error number
---@field cramped? boolean the grid's edge came too close

local function faded(initial, radius)
  return function(r)
    local x = (r / radius) ^ 2
    local state, share = initial(math.min(r, 3 * radius)), core.exp(-(x * x) * (x * x))
    if share == 1 or type(state) ~= "table" then return state end
    state = check.merged(state)
    for name, value in pairs(state) do state[name] = name ~= "v" and name ~= "u" and value * share or value end
    return state
  end
end

--- How much further than usual a grid should reach. A soft fluid's centre collapses far ahead of the rest.
---@param options urlua.SimulationOptions
---@return number
function accretion.first_reach(options)
  local k = math.type(options.Gamma) and options.Gamma - 1 or type(options.eos) == "table" and options.eos.stiffest or 1
  return k < 0.1 and 1e6 or 1e3
end

--- The options with a slicing that crosses the horizon, and a grid that reaches so many times further.
---@param options urlua.SimulationOptions
---@param reach number
---@return urlua.SimulationOptions
function accretion.widened(options, reach)
  local wide = check.merged(options,
    { slicing = options.slicing or slicings.crossing().name, reach = reach * (options.reach or 1) })
  if not slicings.find(wide.slicing).crosses_horizons then
    check.fail('%s slices never cross a horizon: a final mass needs slicing = "%s"', wide.slicing, slicings.crossing().name)
  end
  local found = type(options.initial) == "function" and not options.grid and extent.measure(options.initial)
  if found and found.far > 0 then wide.initial = faded(options.initial, FADE_RADII * found.radius) end
  if not cosmic.is_data(options.initial) then wide.floor = options.floor or math.max(1e-20 / reach ^ 3, 1e-60) end
  return wide
end

-- In flat space accretion has ended when nothing is left that could fall in, however quiet it is meanwhile.
local function in_flat_space(sim, looks)
  local now, earlier, captive = looks[#looks], looks[#looks - 3], sim.captive_mass
  return { value = now.mass, error = earlier and 2 * captive + abs(now.mass - earlier.mass) or now.mass }
end

-- 8F / (3 (1 + w)^2), where dM/dt = 16 pi F M^2 rho is the stationary rate (Michel 1972).
local function michel(w)
  return core.exp((1 + 3 * w) / (2 * w) * core.log(1 + 3 * w)) / (6 * w * math.sqrt(w) * (1 + w))
end

-- At that rate 1/M falls as michel / t. A small hole pauses in a void that it has made, and then takes more
-- than that rate would have brought; so the law counts only once the rate has returned to it.
local function in_a_universe(sim, looks)
  local now, earlier, w = looks[#looks], looks[#looks - 3], sim.background_w
  now.rest = michel(w) * 0.75 * (1 + w) * sim.hubble * sim.options.crossing / sim.scale_factor
  now.final = now.rest * now.mass < 0.9 and 1 / (1 / now.mass - now.rest) or 10 * now.mass
  if not earlier then return { value = now.mass, error = math.huge } end
  local rate = (1 / earlier.mass - 1 / now.mass) / (earlier.rest - now.rest)
  local drift, remaining = abs(now.final - earlier.final) + abs(now.final - looks[#looks - 1].final), now.final - now.mass
  local steady = abs(rate - 1) < 0.25 and abs(earlier.rate or 0) > 0.75
  now.rate = rate
  return { value = now.final, error = steady and drift + 0.5 * abs(rate - 1) * remaining or math.min(drift, remaining) + remaining
    + (rate > 1 and 2 * (now.mass - earlier.mass) or 0),
    cramped = sim:field "r"[sim.cells] * sim.hubble * (1 + 3 * w) / 2 < math.sqrt(w) }
end

--- Runs on from the first trapped sphere, until the final mass is known to the accuracy, or the budget is spent.
---@param sim urlua.Simulation
---@param accuracy number relative
---@param budget number cell updates
---@return urlua.Mass
function accretion.follow(sim, accuracy, budget)
  local looks, first, estimate = {}, sim.steps, nil
  local stride = FIRST_LOOK * math.max(sim.cells / 150, 1)
  repeat
    local result = sim:run { steps = math.ceil(math.max(stride, (GROWTH - 1) * (sim.steps - first))), collapse = false }
    check.not_interrupted()
    if result.reason == "failed" or sim.horizon_mass == 0 then
      return estimate and estimate.error < estimate.value and estimate
        or check.fail("the black hole was lost: %s", result.message or "its horizon is gone")
    end
    looks[#looks + 1] = { mass = sim.horizon_mass }
    estimate = (sim.hubble > 0 and in_a_universe or in_flat_space)(sim, looks)
    local done = estimate.error <= accuracy * estimate.value
    -- A pause leaves little to come for a small hole, and the edge is then of no account.
    estimate.cramped = estimate.cramped and not done or nil
  until done or estimate.cramped or (sim.steps - first) * sim.cells > budget
  return estimate
end

return accretion
