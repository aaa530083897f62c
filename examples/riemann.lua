-- A relativistic shock tube against its exact solution, with both schemes.
local ur = require "urlua"

local tube = { Gamma = 5 / 3, eos = "ideal_gas", left = { rho0 = 10, P = 40 / 3 }, right = { rho0 = 1, P = 1e-6 }, at = 0.5 }
local exact = ur.exact.riemann(tube)
local panel = { xlabel = "x", ylabel = "rest-mass density" }

for _, scheme in ipairs { "paper", "zoom" } do
  local found = ur.convergence {
    simulation = { Gamma = tube.Gamma, eos = tube.eos, geometry = "slab", scheme = scheme,
      grid = ur.grid.uniform { cells = 100 }, initial = exact },
    to = 0.4, field = "rho0", exact = exact,
  }
  print(("%-5s %d cells: error %.1e, order %.1f"):format(scheme, found.cells[3], found.errors[3], found.order))
  panel[#panel + 1] = { x = found.finest:field "r", y = found.finest:field "rho0", label = scheme, style = "points" }
end

local curve = { x = {}, y = {}, label = "exact" }
for i = 1, 1000 do curve.x[i], curve.y[i] = i / 1000, exact(i / 1000, 0.4).rho0 end
panel[3] = curve
assert(ur.plot { path = "out/riemann.png", title = "Shock tube at t = 0.4", panels = { panel } })
