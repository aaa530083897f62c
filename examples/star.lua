-- A Tolman-Oppenheimer-Volkoff star stays static, to truncation error.
local ur = require "urlua"

local star = ur.exact.tov { Gamma = 4 / 3, density = 0.01 }

for _, scheme in ipairs { "paper", "zoom" } do
  local found = ur.convergence {
    simulation = { Gamma = 4 / 3, scheme = { base = scheme, lapse = "centre" },
      grid = ur.grid.uniform { cells = 40, to = 2 }, initial = star, boundary = star },
    to = 10, field = "v", exact = star,
  }
  print(("%-5s %d cells: mean |v| %.1e, order %.1f"):format(scheme, found.cells[3], found.errors[3], found.order))
end
