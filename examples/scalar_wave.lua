-- A stiff fluid (Gamma = 2) is a massless scalar field: a spherical pulse against the wave equation.
local ur = require "urlua"

local wave = ur.exact.scalar_wave { amplitude = 0.2 }

for _, scheme in ipairs { "paper", "zoom" } do
  local found = ur.convergence {
    simulation = { Gamma = 2, gravity = false, scheme = scheme, grid = ur.grid.uniform { cells = 100, to = 10 }, initial = wave },
    to = 3, exact = wave,
  }
  print(("%-5s %d cells: error in rho %.1e, order %.1f"):format(scheme, found.cells[3], found.errors[3], found.order))
end
