-- Seeded random families, for surveys of the error bars.
local ur = require "urlua"

local families = {}

local exp = ur.exp
local function bell(x) return exp(-x * x) end
local function mirrored(profile, r0) return function(r) return profile(r - r0) + profile(r + r0) end end

-- Each makes a profile of about unit width from a size in [0, 1].
local shapes = {
  { "shell", function(size) return mirrored(bell, 5 * size) end },
  { "infall", function(size) return mirrored(bell, 3 * size) end, infall = 0.3 },
  { "flat", function(size) return mirrored(function(x) return bell(x * x) end, 2 * size) end },
  { "tail", function(size) return function(r) return exp(-(3 + 3 * size) * ur.log(1 + r * r)) end end },
  { "outflow", function(size) return mirrored(bell, 2 * size) end, infall = -0.3 },
  { "gas", function(size) return mirrored(bell, 2 * size) end, gas = true },
  { "falling gas", function(size) return mirrored(bell, 2 * size) end, gas = true, infall = 0.3 },
  { "twin", function(size)
    local shell = mirrored(bell, 2 + 3 * size)
    return function(r) return bell(r) + 0.05 * shell(r) end
  end },
}

--- Returns the shape's name, Gamma, and the family.
function families.draw(seed)
  math.randomseed(seed)
  local shape, Gamma, size = shapes[seed % #shapes + 1], 1.1 + 0.8 * math.random(), math.random()
  local profile, infall = shape[2](size), (shape.infall or 0) * math.random()
  -- A gas is hot enough, and stiff enough, to have no stable stars in the way.
  local heat = shape.gas and 0.3 * 10 ^ math.random()
  Gamma = shape.gas and 1.25 + (Gamma - 1.1) / 4 or Gamma
  return shape[1], Gamma, function(p)
    return { Gamma = Gamma, eos = heat and "ideal_gas" or nil, initial = function(r)
      local density, v = p * (profile(r) + 1e-10), -infall * 0.5 * r * bell(r / 5)
      return heat and { rho0 = density / (1 + 3 * heat), P = heat * density / (1 + 3 * heat), v = v } or { tau = density, v = v }
    end }
  end
end

return families
