-- An expanding Friedmann universe, out to half its Hubble radius.
local ur = require "urlua"

local universe = ur.exact.friedmann { Gamma = 4 / 3, density = 3 / (8 * math.pi) } -- H = 1

for _, scheme in ipairs { "paper", "zoom" } do
  local found = ur.convergence {
    simulation = { Gamma = 4 / 3, scheme = { base = scheme, lapse = "centre" },
      grid = ur.grid.uniform { cells = 25, to = 0.4 }, initial = universe, boundary = universe },
    to = 0.5, exact = universe,
  }
  local relative = found.errors[3] / found.finest.central_density
  print(("%-5s %d cells: relative error in rho %.1e, order %.1f"):format(scheme, found.cells[3], relative, found.order))
end
