-- Evolves initial data from a table of r, density and velocity. Usage: [file]
local ur = require "urlua"

local path = arg[1]
if not path then -- write one to read
  local r, rho = {}, {}
  for i = 1, 121 do r[i], rho[i] = (i - 1) / 20, 0.1 * math.exp(-((i - 1) / 20) ^ 2) end
  path = "out/ball.dat"
  assert(ur.output.table(path, { "r", "rho" }, { r = r, rho = rho }))
end

local sim = ur.simulation { Gamma = 4 / 3, initial = assert(ur.data.table(path)) }
print(("mass %.10f"):format(sim.mass))
print(("%s at t = %.10f"):format(sim:run().reason, sim.t))
