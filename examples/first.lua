-- A ball of radiation, just heavy enough to collapse.
local ur = require "urlua"

local sim = ur.simulation {
  Gamma = 4 / 3,
  initial = function(r) return { rho = 0.092 * math.exp(-r ^ 2) } end,
}
local result = sim:run()
print(("%s at t = %.4f, with max 2m/r = %.2f"):format(result.reason, sim.t, sim.compactness))
assert(ur.plot { path = "out/first.png", sim = sim, fields = { "rho", "v", "a" } })
