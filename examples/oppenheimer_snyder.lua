-- A ball of almost pressureless fluid falls as Oppenheimer and Snyder's dust does.
local ur = require "urlua"

local dust = ur.exact.oppenheimer_snyder { density = 0.02, radius = 1 }

for _, scheme in ipairs { "paper", "zoom" } do
  local found = ur.convergence {
    simulation = { Gamma = 1 + 1e-8, scheme = { base = scheme, lapse = "centre" },
      grid = ur.grid.uniform { cells = 50, to = 1.25 }, initial = dust },
    to = 2.5, exact = dust, range = { 0, 0.5 }, -- inside the surface, which has fallen to r = 0.68
  }
  local sim = found.finest
  print(("%-5s %d cells: density up %.2f times, relative error %.1e, order %.1f"):format(scheme, sim.cells,
    sim.central_density / 0.02, found.errors[3] / sim.central_density, found.order))
end
