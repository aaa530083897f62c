-- The default rules of a run. Each is a function of the simulation alone, with no memory of its own,
-- so a restarted run decides exactly as an unbroken one.
local check = require "urlua.support.check"

---@class urlua.criteria
local criteria = {}

local sqrt = math.sqrt

-- 2m/r of the static, singular solution: the scale of "strong gravity" for this fluid.
local function static_compactness(Gamma)
  local k = check.Gamma(Gamma) - 1
  return 4 * k / ((1 + k) * (1 + k) + 4 * k)
end

--- The zoom rule: the scale is `factor` over the root of the largest mean density within any sphere.
--- The default factor holds the sonic point of a near-critical solution near r = 3 L.
---@param Gamma number
---@param factor? number
---@return fun(sim: urlua.Simulation): number
function criteria.zoom(Gamma, factor)
  local k = check.Gamma(Gamma) - 1
  factor = check.value("factor", factor, "positive?") or math.min(0.5 * sqrt(k), 0.25 / (1 + 3.5 * k * k))
  return function(sim) return factor / sqrt(sim.mean_density) end
end

--- The paper's regrid rule: keep at least `points` cells inside the maximum of a.
---@param points number
---@return fun(sim: urlua.Simulation): boolean
function criteria.regrid(points)
  check.value("points", points, "positive")
  return function(sim) return sim.cells_inside < points end
end

local HORIZON_LEVEL = 0.8

--- The max 2m/r at which a run counts as collapsed. It lies well above that of the critical solution,
--- which is small for a soft fluid.
---@param Gamma number
---@return number
function criteria.collapse_level(Gamma)
  return math.min(HORIZON_LEVEL, 3 * static_compactness(Gamma))
end

--- Collapse: max 2m/r has reached the level while the density has grown a hundredfold; or it has
--- reached 0.8 and is a quarter of the way from its initial value to 1, as initial data may be very
--- compact and still fly apart.
---@param Gamma number
---@param level? number
---@return fun(sim: urlua.Simulation): boolean
function criteria.collapse(Gamma, level)
  level = check.value("level", level, "positive?") or criteria.collapse_level(Gamma)
  return function(sim)
    local compactness = sim.compactness
    return compactness >= level and (sim.mean_density > 100 * sim.initial_mean_density
      or compactness >= math.max(HORIZON_LEVEL, 0.25 + 0.75 * sim.initial_compactness))
  end
end

--- Dispersal: the mean density has fallen by the factor `drop` from its peak, and the matter that is
--- not moving outward is far too little to collapse. An ideal gas must also be unbound.
---@param Gamma number
---@param drop? number default 2
---@return fun(sim: urlua.Simulation): boolean
function criteria.dispersal(Gamma, drop)
  local harmless = 0.1 * static_compactness(Gamma)
  drop = check.value("drop", drop, "positive?") or 2
  return function(sim)
    return sim.mean_density * drop < sim.peak_mean_density and sim.inflow_compactness < harmless
      and sim.mass > sim.rest_mass
  end
end

return criteria
