-- Two unlike families, a ball at rest and a falling shell, reach the same critical solution.
local ur = require "urlua"

local shapes = { { "ball at rest", {} }, { "falling shell", { r0 = 2, infall = 0.2 } } }
local history = { xlabel = "central density", ylabel = "max 2m/r", xrange = { 1e-2, 1e10 } }
local profile = { xlabel = "r √(central density)", ylabel = "v", logx = true }

for i, shape in ipairs(shapes) do
  local label, data = table.unpack(shape)
  history[i] = { x = {}, y = {}, label = label }
  local sim = ur.critical.track {
    family = function(p)
      return { Gamma = 4 / 3, initial = ur.data.gaussian { amplitude = p, r0 = data.r0, infall = data.infall } }
    end,
    guess = 0.02, density = 1e10,
    each = function(s)
      table.insert(history[i].x, s.central_density)
      table.insert(history[i].y, s.compactness)
    end,
  }.sim
  profile[i] = { x = sim:values "r", y = sim:values "v", label = label, style = i == 1 and "lines" or "points" }
  for j, r in ipairs(profile[i].x) do profile[i].x[j] = r * math.sqrt(sim.central_density) end
  print(("%-14s max 2m/r = %.5f"):format(label, sim.compactness))
end
assert(ur.plot { path = "out/universality.png", title = "Universality, Γ = 4/3", panels = { history, profile } })
