-- The paper's figure 1: a pulse at Gamma = 1.9 splits in two. Pi goes right, and Phi goes left.
local ur = require "urlua"

local sim = ur.simulation {
  Gamma = 1.9, geometry = "slab", scheme = "paper",
  grid = ur.grid.uniform { cells = 1000, from = -10, to = 10 },
  initial = function(x) return { tau = math.exp(-x * x) + 1e-6 } end,
}

local names, panels = { "tau", "S", "Pi", "Phi" }, {}
for i, symbol in ipairs { "τ", "S", "Π", "Φ" } do panels[i] = { xlabel = "x", ylabel = symbol, logy = false } end
for t = 0, 6, 2 do
  sim:run { to = t }
  for i, name in ipairs(names) do
    table.insert(panels[i], { x = sim:values "r", y = sim:values(name), label = "t = " .. t })
  end
end
print(("largest Lorentz factor at t = 6: %.0f"):format(sim.max_W))
assert(ur.plot { path = "out/splitting_pulse.png", title = "A splitting pulse, Γ = 1.9", panels = panels })
