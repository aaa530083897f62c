-- Maximal slices cross the horizon, so collapse is a trapped sphere.
local polar = require "urlua.slicing.polar"

---@type urlua.Slicing
local maximal = { name = "maximal", fields = { "psi", "shift", "shear", "r_isotropic", "expansion_out", "expansion_in" },
  level = polar.level, crosses_horizons = true,
  -- The grid contracts until the horizon is resolved, and must still hold what has yet to fall in.
  extent = 1000,
  if_moving = "these data move, and the same moving data are another spacetime in maximal slicing than in polar "
    .. "slicing: their results cannot be compared" }

function maximal.zoom(factor)
  return function(sim) return factor(sim) / math.sqrt(sim.zoom_density) end
end

function maximal.collapse()
  return function(sim) return sim.horizon_mass > 0 end
end

maximal.beyond_doubt = maximal.collapse

function maximal.mass(sim) return sim.horizon_mass end

return maximal
