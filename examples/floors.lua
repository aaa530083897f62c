-- The paper's test of the floor: at Gamma = 2 it acts all the time outside the core, yet two floors
-- give the same near-critical solution. Only the largest Lorentz factor depends on it.
local ur = require "urlua"

local panels = { { xlabel = "r", ylabel = "a", logx = true }, { xlabel = "r", ylabel = "W", logx = true, logy = true } }

for _, floor in ipairs { 1e-8, 1e-10 } do
  local function family(p) return { Gamma = 2, floor = floor, initial = ur.data.gaussian { amplitude = p } } end
  local found = ur.critical.search { family = family, bracket = { 0.09, 0.11 }, tolerance = 1e-9 }
  local sim = ur.simulation(family(found.lo))
  sim:run { each = function(s) return s.central_density > 1e4 end }
  print(("floor %.0e: threshold %.8f, max 2m/r %.6f, max W %.0f, %d cell updates floored"):format(
    floor, found.lo, sim.compactness, sim.max_W, sim.floors))
  for _, panel in ipairs(panels) do
    table.insert(panel, { x = sim:field "r", y = sim:field(panel.ylabel), label = floor == 1e-8 and "floor 10⁻⁸" or "floor 10⁻¹⁰",
      style = #panel == 0 and "lines" or "dashes" })
  end
end
assert(ur.plot { path = "out/floors.png", title = "Two floors, Γ = 2", panels = panels })
