-- Riemann problems on [0, 1], with the jump at 0.5, to t = 0.4.
local ur = require "urlua"

local function gas(Gamma, left, right) return { Gamma = Gamma, eos = "ideal_gas", left = left, right = right, at = 0.5 } end
local function fluid(Gamma, left, right) return { Gamma = Gamma, left = left, right = right, at = 0.5 } end

local cases = { fluxes = { "roe", "marquina", "hlle", "exact" } }

cases.problems = {
  tube = fluid(4 / 3, { rho = 10 }, { rho = 1 }),
  soft_tube = fluid(1.02, { rho = 1000 }, { rho = 1 }),
  stiff_tube = fluid(2, { rho = 10, v = 0.2 }, { rho = 1, v = -0.5 }),
  shocks = fluid(1.5, { rho = 1, v = 0.9 }, { rho = 2, v = -0.5 }),
  rarefactions = fluid(4 / 3, { rho = 1, v = -0.6 }, { rho = 2, v = 0.5 }),
  sonic = fluid(4 / 3, { rho = 1000, v = 0.1 }, { rho = 1, v = 0.1 }),
  near_vacuum = fluid(4 / 3, { rho = 1 }, { rho = 1e-12 }),
  parting = fluid(4 / 3, { rho = 1, u = -50 }, { rho = 1, u = 50 }),
  collision = fluid(4 / 3, { rho = 1, u = 1000 }, { rho = 1, u = -1000 }),
  gas_tube = gas(5 / 3, { rho0 = 10, P = 40 / 3 }, { rho0 = 1, P = 1e-6 }),
  gas_blast = gas(5 / 3, { rho0 = 1, P = 1000 }, { rho0 = 1, P = 0.01 }),
  gas_shocks = gas(4 / 3, { rho0 = 1, P = 1, v = 0.9 }, { rho0 = 1, P = 10 }),
  gas_rarefactions = gas(5 / 3, { rho0 = 1, P = 10, v = -0.6 }, { rho0 = 10, P = 20, v = 0.5 }),
  gas_sonic = gas(4 / 3, { rho0 = 10, P = 100, v = 0.2 }, { rho0 = 0.1, P = 0.1 }),
  gas_near_vacuum = gas(5 / 3, { rho0 = 1, P = 1 }, { rho0 = 1e-10, P = 1e-10 }),
  gas_parting = gas(5 / 3, { rho0 = 1, P = 0.01, v = -0.8 }, { rho0 = 1, P = 0.01, v = 0.8 }),
  gas_collision = gas(4 / 3, { rho0 = 1, P = 1e-3, u = 1000 }, { rho0 = 1, P = 1e-3, u = -1000 }),
}

--- The relative L1 error of the pressure.
function cases.error(name, scheme, cells)
  local problem = cases.problems[name]
  local exact = ur.exact.riemann(problem)
  local sim <close> = ur.simulation { Gamma = problem.Gamma, eos = problem.eos, geometry = "slab", scheme = scheme,
    grid = ur.grid.uniform { cells = cells }, initial = exact }
  assert(sim:run { to = 0.4 }.reason == "time")
  local P, miss, total = sim:field "P", 0, 0
  for i, x in ipairs(sim:field "r") do
    local right = exact(x, 0.4).P
    miss, total = miss + math.abs(P[i] - right), total + right
  end
  return miss / total
end

return cases
