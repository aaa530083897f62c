-- Riemann problems on [0, 1], with the jump at 0.5, to t = 0.4.
local function gas(Gamma, left, right) return { Gamma = Gamma, eos = "ideal_gas", left = left, right = right } end
local function fluid(Gamma, left, right) return { Gamma = Gamma, left = left, right = right } end

return {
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
