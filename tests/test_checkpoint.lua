local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

function T.test_saved_and_resumed_equals_uninterrupted()
  local path, paths = s.folder() .. "/state.ckpt", ur.simd_paths()
  for i, variant in ipairs(s.variants()) do
    local whole = ur.simulation(s.with(variant.options, { simd = paths[i % #paths + 1] })):step(17)
    assert(whole:save(path))
    local resumed = assert(ur.load(path, { regrid = variant.options.regrid }))
    s.same_bits(resumed, whole, variant.name)
    s.same_bits(resumed:step(17), whole:step(17), variant.name)
    lu.assertEquals(resumed.regrids, variant.options.regrid and 2 or 0)
    lu.assertEquals(resumed.options, whole.options)
  end
end

function T.test_the_users_data_come_back()
  local data = { 1, 2.0, 0.1, "a\0b\n", math.mininteger, math.huge, nested = { [true] = false, [1.5] = {} }, code = "os.exit(3)" }
  local sim, path = ur.simulation(s.ball(0.05, { data = data })), s.folder() .. "/state.ckpt"
  assert(sim:save(path))
  lu.assertEquals(ur.load(path).data, data)
  lu.assertEquals(math.type(ur.load(path).data[2]), "float")
  data.nested.f = print
  s.refused("sim.data.nested.f is a function", function() sim:save(path) end)
  data.nested.f = data
  s.refused("contains itself", function() sim:save(path) end)
  lu.assertNotNil(ur.load(path))
end

function T.test_a_rule_that_was_a_function_must_be_given_again()
  local path, star = s.folder() .. "/state.ckpt", ur.exact.tov { Gamma = 1.5, density = 0.01 }
  local rules = { zoom = function() return 0.3 end, boundary = star }
  local sim = ur.simulation(s.with(rules,
    { Gamma = 1.5, initial = star, grid = ur.grid.zoom { extent = 5, cells = 30 } })):step(5)
  assert(sim:save(path))
  s.refused("had a zoom function", function() ur.load(path, { boundary = star }):step() end)
  s.refused("had a boundary function", function() ur.load(path, { zoom = rules.zoom }):copy():run() end)
  assert(ur.load(path):save(path))
  s.refused("had a", function() ur.load(path):step() end)
  s.same_bits(ur.load(path, rules):step(5), sim:step(5))
end

function T.test_files_that_cannot_be_used()
  local dir, sim = s.folder(), ur.simulation(s.ball(0.05))
  local function fails(cause, result, message)
    lu.assertNil(result)
    lu.assertStrContains(message, cause)
  end
  fails("No such file", ur.load(dir .. "/none"))
  fails("not a regular file", ur.load(dir))
  fails("not a urlua checkpoint", ur.load(s.write(dir .. "/script", "return os.exit(3)")))
  fails("No such file", sim:save(dir .. "/none/state.ckpt"))
  fails("not a regular file", sim:save(dir))
  s.succeed("truncate -s 2G %s", dir .. "/huge")
  fails("larger than the limit", ur.load(dir .. "/huge"))
end

function T.test_a_full_disk_keeps_the_old_checkpoint()
  local dir = s.folder()
  local path = dir .. "/state.ckpt"
  assert(ur.simulation(s.ball(0.05)):save(path))
  local before = s.read(path)
  s.write(dir .. "/save.lua", [[
    local sim = require("urlua").simulation { Gamma = 1.5, resolution = 20,
      initial = function(r) return { rho = 0.01 / (1 + r^4) } end }
    print(sim:save "state.ckpt")
    sim:run { output = require("urlua").output.series { path = "series.dat" } }]])
  local output, status = s.shell("cd %s && ulimit -f 8 && %s save.lua", dir, s.urlua)
  lu.assertEquals(status, 1)
  lu.assertStrContains(output, "nil\tcannot write state.ckpt: File too large")
  lu.assertStrContains(output, "save.lua:%d: cannot write series.dat: File too large", true)
  lu.assertEquals(s.read(path), before)
  lu.assertEquals(s.succeed("ls %s", dir), "save.lua\nseries.dat\nstate.ckpt\n")
  lu.assertNotNil(ur.output.read(dir .. "/series.dat"), "a half-written row was left")
end

function T.test_the_previous_checkpoint_is_kept()
  local path, sim = s.folder() .. "/state.ckpt", ur.simulation(s.ball(0.05))
  assert(sim:step(1):save(path))
  assert(sim:step(1):save(path))
  lu.assertEquals({ ur.load(path).steps, ur.load(path .. ".prev").steps }, { 2, 1 })
  s.write(path, s.read(path):sub(1, -2))
  lu.assertStrContains(select(2, ur.load(path)), "truncated")
  lu.assertEquals(ur.load(path, { fallback = true }).steps, 1)
end

-- These files are never written again: every later release must open them.
function T.test_format_1_opens()
  local zoom = assert(ur.load(s.root .. "/tests/data/format-1-zoom.ckpt"))
  lu.assertEquals({ zoom.steps, zoom.cells, zoom.Gamma, zoom.data },
    { 30, 40, 1.9, { note = "kept for good", list = { 1, 2.5 } } })
  s.near(zoom.t, 0.35323987204696272, 0)
  s.near(zoom:field "r"[20], 1.0097040309121477, 1e-15)
  s.near(zoom.compactness, 0.38302661077063654, 1e-14)
  local gas = assert(ur.load(s.root .. "/tests/data/format-1-gas.ckpt"))
  lu.assertEquals({ gas.regrids, gas.options.constraint, gas.options.flux }, { 2, "momentum", "marquina" })
  s.near(gas:field "r"[20], 0.35943825810087582, 1e-15)
  s.near(gas.rest_mass, 0.34091099337428449, 1e-15)
  lu.assertEquals({ zoom:run().reason, gas:run().reason }, { "dispersal", "collapse" })
  local output = s.succeed("%s --describe %s", s.urlua, s.root .. "/tests/data/format-1-zoom.ckpt")
  lu.assertStrContains(output, "checkpoint format 1, written by urlua 0.1.0")
  lu.assertStrContains(output, '"kept for good"')
end

return T
