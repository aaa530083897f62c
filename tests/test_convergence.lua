local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

local function centred(base) return { base = base, lapse = "centre" } end

local function smooth_ball(r) return { rho = 0.05 * (math.exp(-r * r) + 0.05), v = -0.2 * r * math.exp(-r * r) } end

local function smooth_gas(r)
  local state = smooth_ball(r)
  return { rho0 = 0.5 * state.rho * (1 + math.exp(-r * r)) / 2, P = 0.15 * state.rho, v = state.v }
end

function T.test_high_order_on_smooth_gravitating_flow()
  for _, field in ipairs { "rho", "v", "a", "alpha" } do
    for _, options in ipairs {
      { initial = smooth_ball, grid = ur.grid.uniform { cells = 50, to = 5 } },
      { initial = smooth_gas, eos = "ideal_gas", grid = ur.grid.uniform { cells = 50, to = 5 } },
      { initial = smooth_ball, grid = ur.grid.zoom { cells = 30, scale = 1, extent = 6 }, zoom = function() return 0.7 end },
    } do
      local found = ur.convergence { simulation = s.with(options, { Gamma = 4 / 3, scheme = "zoom" }),
        to = 0.6, field = field, range = { 0, 2 }, resolutions = { 2, 4, 8 } }
      s.at_least(found.order, 3.95, field)
      s.at_most(found.errors[2], 1e-7, field)
    end
  end
end

function T.test_the_paper_scheme_converges_to_the_same_flow()
  for _, data in ipairs { { initial = smooth_ball }, { initial = smooth_gas, eos = "ideal_gas" } } do
    local common = s.with(data, { Gamma = 4 / 3, grid = ur.grid.uniform { cells = 100, to = 5 } })
    local reference = ur.simulation(s.with(common, { scheme = "zoom", resolution = 4 }))
    reference:run { to = 0.6 }
    local rho = require("urlua.support.interpolation").new(reference:values "r", reference:values "rho")
    for _, changes in ipairs {
      { scheme = centred "paper" },
      { scheme = { lapse = "centre", constraint = "momentum", limiter = "mc", integrator = "rk3" } },
      { scheme = centred "paper", grid = ur.grid.zoom { cells = 60, scale = 1, extent = 6 }, zoom = function() return 0.7 end },
      { scheme = centred "paper", grid = ur.grid.zoned { to = 5, spacing = 0.02, outer_spacing = 0.06 }, regrid = false },
    } do
      local found = ur.convergence { simulation = s.with(common, changes), to = 0.6, range = { 0, 2 },
        exact = function(r) return { rho = rho(r) } end }
      s.at_least(found.order, 1.8)
    end
  end
end

function T.test_the_unused_constraint_converges()
  for _, case in ipairs { { { constraint = "momentum" }, 1.7 }, { { constraint = "hamiltonian" }, 1.7 }, { "zoom", 3.95 } } do
    local found = ur.convergence { to = 0.6, field = "residual", range = { 0, 3 }, exact = function() return { residual = 0 } end,
      simulation = { Gamma = 4 / 3, scheme = case[1], initial = smooth_ball, grid = ur.grid.uniform { cells = 100, to = 5 } } }
    s.at_least(found.order, case[2])
  end
end

local function against(exact, options, study, limits)
  for base, limit in pairs(limits) do
    local simulation = s.with(options, { scheme = centred(base), initial = exact })
    local found = ur.convergence(s.with(study, { simulation = simulation, exact = exact }))
    s.at_most(found.errors[3], limit.error, base)
    s.at_least(found.order, limit.order, base)
  end
end

function T.test_a_star_stays_static()
  local star = ur.exact.tov { Gamma = 4 / 3, density = 0.01 }
  local options = { Gamma = 4 / 3, grid = ur.grid.uniform { cells = 40, to = 2 }, boundary = star }
  against(star, options, { to = 10, field = "v" }, { paper = { error = 1e-5, order = 1.8 }, zoom = { error = 1e-11, order = 4 } })
  against(star, options, { to = 1, field = "alpha" },
    { paper = { error = 1e-5, order = 1.8 }, zoom = { error = 1e-11, order = 3 } })
  s.near(select(2, ur.exact.tov { Gamma = 4 / 3, density = 1 }(1e5)).a, math.sqrt(7 / 4), 1e-3, "the singular limit")
end

function T.test_friedmann()
  for _, collapsing in ipairs { false, true } do
    local universe = ur.exact.friedmann { Gamma = 1.5, density = 3 / (8 * math.pi), collapsing = collapsing }
    for _, field in ipairs { "rho", "alpha" } do
      against(universe, { Gamma = 1.5, grid = ur.grid.uniform { cells = 25, to = 0.3 }, boundary = universe },
        { to = 0.1, field = field }, { paper = { error = 1e-4, order = 1.6 }, zoom = { error = 1e-7, order = 3 } })
    end
  end
  s.refused("beyond the Hubble radius", function() ur.exact.friedmann { Gamma = 1.5, density = 1 }(1) end)
end

function T.test_oppenheimer_snyder()
  local ball = ur.exact.oppenheimer_snyder { density = 0.02, radius = 1 }
  local options = { Gamma = 1 + 1e-8, grid = ur.grid.uniform { cells = 50, to = 1.25 } }
  against(ball, options, { to = 2.5, range = { 0, 0.5 } }, { paper = { error = 2e-3, order = 0.7 } })
  -- The zoom scheme soon reaches the error of the dust limit itself, so its order shows only on coarse grids.
  against(ball, s.with(options, { Gamma = 1 + 1e-12 }), { to = 2.5, range = { 0, 0.5 }, resolutions = { 0.5, 1, 2 } },
    { zoom = { error = 1e-8, order = 3.5 } })
end

function T.test_a_stiff_fluid_is_a_scalar_wave()
  for geometry, from in pairs { spherical = 0, slab = -10 } do
    against(ur.exact.scalar_wave { amplitude = 0.2, geometry = geometry },
      { Gamma = 2, geometry = geometry, gravity = false, grid = ur.grid.uniform { cells = 200, from = from, to = 10 } },
      { to = 3 }, { paper = { error = 2e-4, order = 1.7 }, zoom = { error = 1e-7, order = 4 } })
  end
end

function T.test_a_converging_shock_makes_no_mass()
  for _, Gamma in ipairs { 1.01, 4 / 3 } do
    local sim = ur.simulation { Gamma = Gamma, gravity = false, scheme = "zoom", grid = ur.grid.uniform { to = 1 },
      initial = function(r) return { rho = r > 0.1 and r < 0.5 and 1 or 1e-8, v = r < 0.5 and -0.9 or 0 } end }
    local mass = sim.mass
    lu.assertEquals(sim:run { to = 0.45 }.reason, "time")
    s.near(sim.mass / mass, 1, 1e-13)
  end
end

function T.test_particles_are_conserved_under_gravity()
  for _, scheme in ipairs { "paper", "zoom" } do
    local sim = ur.simulation { Gamma = 5 / 3, eos = "ideal_gas", scheme = scheme, initial = smooth_gas,
      grid = ur.grid.uniform { cells = 200, to = 4 }, boundary = "reflecting" }
    local particles, mass = sim.rest_mass, sim.mass
    sim:step(200)
    s.near(sim.rest_mass / particles, 1, 1e-13)
    s.near(sim.mass / mass, 1, 1e-13)
  end
end

function T.test_regridding_conserves_mass_to_a_spacing_ratio_of_1e13()
  for _, changes in ipairs { {}, { eos = "ideal_gas" }, { scheme = { constraint = "momentum" } } } do
    local sim = ur.simulation(s.ball(0.09, s.with({ scheme = "paper", regrid = false }, changes))):step(100)
    for _ = 1, 44 do
      local mass, particles, spacing, cells = sim.mass, sim.rest_mass, sim.central_spacing, sim.cells
      local density = sim.central_density
      sim:regrid()
      s.near(sim.central_density, density, 2e-3 * density)
      lu.assertEquals({ sim.central_spacing, sim.cells }, { spacing / 2, cells + 25 })
      s.near(sim.mass, mass, 1e-14 * mass)
      s.near(sim.rest_mass, particles, 1e-14 * particles)
      sim:step(20)
    end
    s.at_least(sim:field "dr"[sim.cells] / sim.central_spacing, 1e13)
  end
  local uniform = ur.simulation(s.ball(0.09, { grid = ur.grid.uniform { cells = 50, to = 5 } }))
  local mass = uniform.mass
  lu.assertEquals(uniform:regrid().cells, 100)
  s.near(uniform.mass, mass, 1e-15)
end

return T
