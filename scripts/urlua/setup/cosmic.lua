-- What cosmological data bring with them: the background, the slicing, the grid and the cells.
local check = require "urlua.support.check"
local core = require "urlua.core"
local slicings = require "urlua.slicing.list"

local cosmic = {}

local LEAST_W = 0.01

--- Whether `initial` is such data. Any other table is refused.
---@param initial any
---@return boolean
function cosmic.is_data(initial)
  if type(initial) ~= "table" then return false end
  return type(initial.setup) == "table" or check.fail "initial must be a function of r, or data from ur.cosmology"
end

--- Adds the background to the engine's options, and returns the shape for the grid.
---@param options table
---@param spec urlua.SimulationOptions
---@param entry_density? number
---@return urlua.Shape
function cosmic.describe(options, spec, entry_density)
  local found, slicing = spec.initial.setup.curvature, slicings.crossing()
  if spec.slicing and spec.slicing ~= slicing.name then
    check.fail('cosmological data bring their own slicing, and do not work with slicing = "%s"', spec.slicing)
  end
  if spec.Gamma and spec.Gamma - 1 < LEAST_W * (1 - 1e-9) then
    check.fail("w = Gamma - 1 must lie from %g to 1 in cosmology, not %.6g", LEAST_W, spec.Gamma - 1)
  end
  options.slicing, options.background, options.crossing = slicing.name, "friedmann", found.radius
  options.start, options.entry_density = spec.initial.setup.options.start, entry_density
  -- Whole octaves, so that a family's members mostly share one number of cells.
  local reach = 2 ^ math.floor(math.log(found.reach, 2))
  local fineness = math.max(math.floor(0.5 + math.min(found.sharpness, 16) * 0.8) / 2, found.oscillates and 1.5 or 1)
  return { radius = 0.8 * found.isotropic, fineness = fineness, extent = 400 * reach }
end

--- The function that gives the cells of a new simulation: exp(3 zeta), as a density.
---@param data urlua.CosmicData
---@param sim urlua.Simulation
---@return fun(r: number): urlua.Fluid
function cosmic.cells(data, sim)
  local view, at = core.field(sim, "r"), {}
  local radii = table.move(view, 1, #view, 1, {})
  for i, zeta in ipairs(data.setup.curvature.on_grid(radii)) do at[radii[i]] = core.exp(3 * zeta) end
  return function(r) return { rho = at[r] } end
end

return cosmic
