local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

function T.test_the_fixed_interface()
  local sim = ur.simulation { Gamma = 4 / 3, eos = "ultrarelativistic", geometry = "spherical", gravity = true,
    grid = ur.grid.uniform { cells = 400, from = 0, to = 10 }, scheme = "paper",
    initial = function(r) return { rho = 0.05 * math.exp(-r ^ 2), v = 0 } end }
  local r, rho = sim:field "r", sim:field "rho"
  lu.assertEquals({ #r, r[1], r[0], r[401] }, { 400, 0.0125 })
  s.near(rho[7], 0.05 * math.exp(-r[7] ^ 2), 1e-16)
  s.near(sim.mass, 0.05 * math.pi ^ 1.5, 1e-4)
  sim:step(10)
  lu.assertIs(sim.steps, 10)
  lu.assertEquals(sim:run { to = 2.0, each = function(x) return x.t > 1.5 end }.reason, "stopped")
  lu.assertEquals({ sim:run { to = 2.0 }.reason, sim.t }, { "time", 2.0 })
  lu.assertEquals(sim:run { steps = 3 }, { reason = "steps", steps = 3, t = sim.t })
  lu.assertEquals(rho[1], sim:values "rho"[1], "a live view")
end

function T.test_fields_agree_with_their_definitions()
  for _, scheme in ipairs { "zoom", "paper" } do
    local sim, f = ur.simulation(s.ball(0.09, { scheme = scheme })):step(40), {}
    for _, name in ipairs { "r", "rho", "v", "W", "u", "P", "tau", "S", "Pi", "Phi", "a", "alpha", "m" } do
      f[name] = sim:values(name)[30]
    end
    local enthalpy = (f.rho + f.P) * f.W ^ 2
    for name, value in pairs { P = f.rho / 3, W = (1 - f.v ^ 2) ^ -0.5, u = f.W * f.v, tau = enthalpy - f.P,
      S = enthalpy * f.v, Pi = f.tau + f.S, Phi = f.tau - f.S, m = f.r / 2 * (1 - f.a ^ -2) } do
      s.near(f[name], value, 1e-13 * math.abs(value), name)
    end
    s.near(sim.max_W, math.max(table.unpack(sim:values "W")), 1e-12)
    s.near(sim.compactness, 1 - math.max(table.unpack(sim:values "a")) ^ -2, 5e-4)
    s.near(sim:field "m"[sim.cells], sim.mass, 1e-4)
    local alpha, a = sim:field "alpha", sim:field "a"
    s.near(scheme == "zoom" and (9 * alpha[1] - alpha[2]) / 8 or alpha[#a] * a[#a], 1, 1e-6, "the lapse's normalisation")
  end
end

function T.test_fates_and_defaults()
  lu.assertEquals(ur.simulation(s.ball(0.05)):run().reason, "dispersal")
  lu.assertEquals(ur.simulation(s.ball(0.05)):run { to = 5 }.reason, "time")
  lu.assertEquals(ur.simulation(s.ball(0.12)):run { to = 5 }.reason, "collapse")
  lu.assertEquals(ur.simulation(s.ball(0.05)):run { collapse = function(x) return x.steps == 2 end }.steps, 2)
  local function kinds(changes)
    local options = ur.simulation(s.ball(0.01, changes)).options
    return options.scheme .. " " .. options.grid .. " " .. options.flux
  end
  lu.assertEquals(kinds {}, "zoom zoom hlle")
  lu.assertEquals(kinds { scheme = { flux = "marquina" } }, "paper zoned marquina")
  lu.assertEquals(kinds { grid = ur.grid.zoned {} }, "paper zoned roe")
  lu.assertEquals(kinds { geometry = "slab" }, "paper uniform roe")
  lu.assertEquals(kinds { eos = "ideal_gas" }, "zoom zoom hlle")
  lu.assertEquals(kinds { eos = "ideal_gas", boundary = "reflecting" }, "paper zoned roe")
end

function T.test_compact_data_that_fly_apart_have_not_collapsed()
  local sim = ur.simulation { Gamma = 1.5, initial = function(r)
    return { tau = 0.135 * math.exp(-(r / 1.03) ^ 2), v = 0.99 * r / math.sqrt(0.05 + r * r) }
  end }
  s.at_least(sim.compactness, 0.8)
  lu.assertEquals(sim:run().reason, "dispersal")
end

function T.test_an_outer_shell_still_collapses_after_an_inner_blob_has_gone()
  local sim = ur.simulation { Gamma = 4 / 3, grid = ur.grid.uniform { cells = 1500, to = 15 }, scheme = "zoom",
    initial = function(r) return { rho = 0.1 * math.exp(-(r / 0.2) ^ 2) + 0.003 * math.exp(-(r - 6) ^ 2) } end }
  lu.assertEquals(sim:run().reason, "collapse")
end

function T.test_a_bound_star_that_swells_has_not_dispersed()
  local sim = ur.simulation { Gamma = 5 / 3, eos = "ideal_gas", grid = ur.grid.uniform { cells = 200, to = 20 },
    initial = function(r) return { rho0 = 2e-3 * math.exp(-r * r), P = 5e-6 * math.exp(-r * r) } end }
  local lowest = math.huge
  local result = sim:run { steps = 2000, dispersal = true, each = function() lowest = math.min(lowest, sim.mean_density) end }
  s.at_most(lowest, 0.5 * sim.peak_mean_density)
  lu.assertEquals(result.reason, "steps")
end

function T.test_fields_can_be_written()
  for _, eos in ipairs { "ultrarelativistic", "ideal_gas" } do
    local options = { eos = eos, grid = ur.grid.uniform { cells = 50, to = 5 }, scheme = { constraint = "momentum" } }
    local sim, doubled = ur.simulation(s.ball(0.02, options)), ur.simulation(s.ball(0.04, options))
    for _, name in ipairs(eos == "ideal_gas" and { "rho0", "P" } or { "rho" }) do
      local field = sim:field(name)
      for i = 1, #field do field[i] = 2 * field[i] end
    end
    s.near(sim.compactness, doubled.compactness, 1e-14)
    s.near(sim:step(5).central_density, doubled:step(5).central_density, 1e-14)
    sim:field "v"[3] = -0.5
    s.near(sim:field "v"[3], -0.5, 1e-15)
  end
end

function T.test_the_problem_has_no_scale()
  for _, scheme in ipairs { "zoom", "paper" } do
    local peaks = {}
    for i, width in ipairs { 1, 1e-6, 1e6 } do
      local sim = ur.simulation { Gamma = 4 / 3, scheme = scheme,
        initial = function(r) return { rho = r < 3 * width and 0.08 / width ^ 2 * math.exp(-(r / width) ^ 2) or 0 } end }
      lu.assertEquals(sim:run().reason, "dispersal")
      lu.assertTrue(sim.floors > 0)
      peaks[i] = sim.peak_central_density * width ^ 2
      s.near(peaks[i] / peaks[1], 1, 1e-9)
    end
  end
end

function T.test_exact_vacuum()
  for _, Gamma in ipairs { 1.01, 4 / 3, 2 } do
    for _, scheme in ipairs { "zoom", "paper" } do
      local function fate(density)
        return ur.simulation { Gamma = Gamma, scheme = scheme,
          initial = function(r) return { rho = math.abs(r - 1) < 0.5 and density or 0 } end }:run().reason
      end
      lu.assertEquals({ fate(1e-4), fate(0.04) }, { "dispersal", "collapse" })
    end
  end
  local empty = ur.simulation { Gamma = 1.5, initial = function() return { rho = 0 } end }
  lu.assertEquals(empty:run { to = 1 }.reason, "time")
end

function T.test_copy_and_blend()
  local a, b = ur.simulation(s.ball(0.05, { data = { n = 1 } })):step(20), ur.simulation(s.ball(0.07)):step(20)
  local copy = a:copy()
  copy.data.n = 2
  s.same_bits(copy:step(5), a:step(5))
  lu.assertEquals(a.data.n, 1)
  lu.assertEquals(a:blend(b, 1):values "Pi", b:values "Pi")
  s.near(a:blend(b, 0.25).scale, 0.75 * a.scale + 0.25 * b.scale, 1e-15)
end

function T.test_a_falling_shell()
  local shell = ur.data.gaussian { amplitude = 2, r0 = 3, width = 0.5, background = 1e-6, infall = 0.35 }
  s.near(shell(3).tau, 2 + 2e-6, 1e-15)
  s.near(shell(3).v, -0.3, 1e-7)
  s.near(shell(1).v, -0.1, 1e-12)
  lu.assertEquals(shell(300), { tau = 2e-6, v = 0 })
end

function T.test_numbers_and_fractions()
  lu.assertEquals({ ur.number "4/3", ur.number " 1.5 ", (ur.number "1d-3") }, { 4 / 3, 1.5, 1e-3 })
  for _, word in ipairs { "", "4/", "/3", "1/0", "4 3", "1,5", "0x10", "os.exit()", "1/2/3" } do
    lu.assertNil((ur.number(word)), word)
  end
end

return T
