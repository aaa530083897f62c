local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

local options = s.ball(0.09, { scheme = "paper", grid = ur.grid.zoned { cells_per_octave = 8 } })

local function crash_at(step) return function(sim) assert(sim.steps ~= step, "crash") end end

local function run(dir, changes)
  local sim = ur.simulation(options)
  return sim, sim:run(s.with({ to = 6, each = crash_at(-1), checkpoint = { path = dir .. "/state.ckpt", steps = 20 }, output = {
    ur.output.series { path = dir .. "/series.dat", steps = 3 },
    ur.output.profiles { path = dir .. "/profiles.dat", time = 1 },
  } }, changes))
end

local function crash(dir, step, changes)
  lu.assertErrorMsgContains("crash", run, dir, s.with({ each = crash_at(step) }, changes))
end

local function same_files(a, b)
  for _, name in ipairs { "/series.dat", "/profiles.dat" } do
    lu.assertTrue(s.read(a .. name) == s.read(b .. name), name .. " differs")
  end
  s.same_bits(ur.load(a .. "/state.ckpt"), ur.load(b .. "/state.ckpt"))
end

function T.test_watching_changes_no_bit()
  for _, watched in ipairs { options, s.ball(0.09, { resolution = 0.3 }),
    s.with(options, { scheme = { constraint = "momentum" } }) } do
    local plain = ur.simulation(watched)
    plain:run { to = 1.7 }
    for _, cadence in ipairs { { steps = 1 }, { steps = 7 }, { time = 0.013 } } do
      local dir, sim = s.folder(), ur.simulation(watched)
      local function at(name) return s.with(cadence, { path = dir .. "/" .. name }) end
      sim:run { to = 1.7, checkpoint = at "state.ckpt", each = function(x) return x:field "residual"[1] > 1e9 or x.mass < 0 end,
        output = { ur.output.series(at "series.dat"), ur.output.profiles(at "profiles.dat"), ur.output.snapshots(at "snap.h5") } }
      s.same_bits(sim, plain)
    end
  end
end

function T.test_running_again_resumes()
  local calm, troubled = s.folder(), s.folder()
  local whole, result = run(calm)
  for _, step in ipairs { 5, 47, 61, 85 } do crash(troubled, step) end
  for _ = 1, 2 do
    local resumed, again = run(troubled, { each = crash_at(75) })
    s.same_bits(resumed, whole)
    lu.assertEquals(again, result)
    same_files(calm, troubled)
  end
  lu.assertEquals(run(troubled, { to = 7 }).t, 7)
  lu.assertErrorMsgContains("beyond to", run, troubled, { to = 3 })
end

function T.test_a_damaged_checkpoint_gives_way_to_the_previous()
  local calm = s.folder()
  run(calm)
  for _, damage in ipairs { function(b) return b:sub(1, 900) end, function(b) return b:sub(1, 99) .. "\0\1" .. b:sub(102) end,
    function() return "" end } do
    local dir = s.folder()
    crash(dir, 70)
    s.write(dir .. "/state.ckpt", damage(s.read(dir .. "/state.ckpt")))
    run(dir, { each = crash_at(30) })
    same_files(calm, dir)
  end
  local dir = s.folder()
  s.write(dir .. "/run.lua", [[require("urlua").simulation { Gamma = 1.5,
    initial = function(r) return { rho = 0.01 / (1 + r^4) } end }
    :run { to = 1, checkpoint = "state.ckpt" }]])
  local output = s.succeed("cd %s && %s run.lua && truncate -s 50 state.ckpt && %s run.lua", dir, s.urlua, s.urlua)
  lu.assertStrMatches(output, ".*truncated.*falling back to the previous checkpoint.*")
  output = s.shell("cd %s && truncate -s 50 state.ckpt state.ckpt.prev && %s run.lua", dir, s.urlua)
  lu.assertStrMatches(output, ".*state.ckpt: truncated.*state.ckpt.prev: truncated.*")
end

function T.test_deleting_the_checkpoint_starts_anew()
  local dir = s.folder()
  run(dir)
  assert(os.remove(dir .. "/state.ckpt"))
  crash(dir, 5)
  lu.assertEquals(ur.load(dir .. "/state.ckpt").steps, 0)
end

function T.test_a_save_from_a_callback_continues_the_outputs()
  local dir, sim = s.folder(), ur.simulation(options)
  local series = ur.output.series { path = dir .. "/series.dat", columns = { "steps" } }
  sim:run { steps = 4, output = series, each = function() if sim.steps == 2 then assert(sim:save(dir .. "/own.ckpt")) end end }
  ur.load(dir .. "/own.ckpt"):run { steps = 3, output = series }
  lu.assertEquals(ur.output.read(dir .. "/series.dat")[1].steps, { 0, 1, 2, 3, 4, 5 })
end

function T.test_the_wrong_checkpoint_is_refused()
  local dir = s.folder()
  run(dir)
  local before = s.read(dir .. "/state.ckpt")
  for cause, changes in pairs { ["Gamma was 1.3333333333333333, and is now 1.5"] = { Gamma = 1.5 },
    ["the initial data differ"] = s.ball(0.09 + 1e-16), ["regrid was the default, and is now off"] = { regrid = false } } do
    s.refused(cause, function() ur.simulation(s.with(options, changes)):run { to = 6, checkpoint = dir .. "/state.ckpt" } end)
  end
  lu.assertEquals(s.read(dir .. "/state.ckpt"), before)
  lu.assertErrorMsgContains("in use by another run", run, dir, { to = 7, each = function() run(dir) end })
end

function T.test_a_run_needs_its_functions_again()
  local dir = s.folder()
  crash(dir, 50)
  s.refused("had a function 'each'", function() ur.load(dir .. "/state.ckpt"):run { to = 6 } end)
  s.refused("had a function 'each'", function() ur.simulation(options):run { to = 6, checkpoint = dir .. "/state.ckpt" } end)
  lu.assertEquals(ur.load(dir .. "/state.ckpt"):run { to = 6, each = false }.reason, "time")
end

function T.test_outputs_after_a_restart()
  local dir = s.folder()
  local function series(changes)
    return { output = ur.output.series(s.with({ path = dir .. "/series.dat", columns = { "steps" } }, changes)) }
  end
  crash(dir, 50, series { steps = 10 })
  lu.assertErrorMsgContains("begun with other columns", run, dir, series { columns = { "mass" } })
  lu.assertErrorMsgContains("is there already", run, dir, series { path = s.write(dir .. "/mine.dat", "mine") })
  lu.assertEquals(s.read(dir .. "/mine.dat"), "mine")
  run(dir, s.with(series { steps = 4 }, { steps = 50 }))
  lu.assertEquals(ur.output.read(dir .. "/series.dat")[1].steps, { 0, 10, 20, 30, 40, 44, 48, 50 })
  s.write(dir .. "/series.dat", "#")
  lu.assertErrorMsgContains("shorter than this run left it", run, dir, series {})
end

function T.test_a_script_with_several_runs_passes_through_the_same_states()
  local function script(dir, fatal)
    local sim, log = ur.simulation(options), {}
    for to = 1, 4 do
      local result = sim:run { to = to, checkpoint = { path = dir .. "/state.ckpt", steps = 5 },
        output = ur.output.series { path = dir .. "/series.dat" }, each = function(x)
          assert(x.steps ~= fatal, "crash")
          x.data.calls = (x.data.calls or 0) + 1
          return to == 2 and x.t > 1.5
        end }
      log[to] = { result, sim.t, sim.data.calls }
      sim:field "v"[5] = 0.01 * to
    end
    return log, s.read(dir .. "/series.dat")
  end
  local expected, dir = { script(s.folder()) }, s.folder()
  lu.assertErrorMsgContains("crash", script, dir, expected[1][2][3] + 9)
  lu.assertErrorMsgContains("crash", script, dir, expected[1][4][3] - 2)
  lu.assertEquals({ script(dir) }, expected)
  lu.assertEquals({ script(dir, 3) }, expected)
end

return T
