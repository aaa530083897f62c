local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

local function python(dir, source)
  return s.succeed("cd %s && /usr/bin/python3 %s", dir, s.write(dir .. "/check.py", source))
end

local function evolved(dir)
  local sim = ur.simulation(s.ball(0.09, { resolution = 0.3 }))
  sim:run { to = 1, output = {
    ur.output.series { path = dir .. "/series.dat", steps = 2,
      columns = { "central_density", twice = function(x) return 2 * x.t end } },
    ur.output.profiles { path = dir .. "/profiles.dat", time = 0.4, fields = { "rho", "v" } },
    ur.output.snapshots { path = dir .. "/snap.h5", time = 0.4 },
  } }
  return sim
end

function T.test_tables_hold_every_bit_for_numpy_and_gnuplot()
  local dir = s.folder()
  local sim = evolved(dir)
  local blocks = ur.output.read(dir .. "/profiles.dat")
  lu.assertEquals({ #blocks, blocks[4].rho, blocks[4].t[1] }, { 4, sim:values "rho", 1 })
  local said = python(dir,
    "import numpy\nprint(*map(float.hex, numpy.loadtxt('series.dat')[-1]), len(numpy.loadtxt('profiles.dat')))")
  local t, density, twice, rows = said:match "(%S+) (%S+) (%S+) (%S+)"
  lu.assertEquals({ tonumber(t), tonumber(density), tonumber(twice), tonumber(rows) },
    { 1, sim.central_density, 2, 4 * sim.cells })
  lu.assertEquals(s.succeed([[cd %s && gnuplot -e "stats 'profiles.dat' using 2:3 nooutput; print STATS_blocks"]], dir), "4\n")
end

function T.test_snapshots_read_back()
  local dir = s.folder()
  local sim = evolved(dir)
  local said = python(dir, [[
import h5py
f = h5py.File("snap-00003.h5")
print(f.attrs["scheme"], f.attrs["version"], f.attrs["t"], f.attrs["steps"], f.attrs["Gamma"] == 4 / 3, len(f["r"]),
  float(f["rho"][5]).hex())
]])
  lu.assertEquals(said:match "^(.*) ", ("zoom %s 1.0 %d True %d"):format(ur.version, sim.steps, sim.cells))
  lu.assertEquals(tonumber(said:match "(%S+)%s*$"), sim:field "rho"[6])
  assert(sim:snapshot(dir .. "/one.h5", { "alpha" }))
  lu.assertStrMatches(s.succeed("h5dump %s", dir .. "/one.h5"), '.*ATTRIBUTE "Gamma".*DATASET "alpha".*DATASET "r".*')
  lu.assertNil((sim:snapshot(dir .. "/one.h5/under-a-file.h5")))
end

function T.test_pictures()
  local dir = s.folder()
  local sim = evolved(dir)
  assert(ur.plot { path = dir .. "/fields.png", sim = sim, fields = { "rho", "a" } })
  lu.assertEquals(s.read(dir .. "/fields.png"):sub(2, 4), "PNG")
  assert(ur.plot { path = dir .. "/series.svg", table = dir .. "/series.dat" })
  lu.assertStrContains(s.read(dir .. "/series.svg"), "central_density")
  assert(ur.animate { path = dir .. "/film.gif", table = dir .. "/profiles.dat" })
  lu.assertEquals(select(2, s.read(dir .. "/film.gif"):gsub("\0\33\249\4", "")), 4, "frames")
  s.refused("did you mean 'twice'", function()
    ur.plot { path = dir .. "/x.png", table = dir .. "/series.dat", fields = { "twise" } }
  end)
  s.refused("picture format", function() ur.plot { path = dir .. "/x.pdf", sim = sim } end)
  s.refused("nothing to plot", function() ur.plot { path = dir .. "/x.png" } end)
  s.refused("y has 1 values, but x has 2", function() ur.plot { path = dir .. "/x.png", { x = { 1, 2 }, y = { 1 } } } end)
end

local AWKWARD = [[it's "x_1^2" `touch made` $(touch made) @m \ #; system('touch made')]]

function T.test_users_text_stays_text()
  local top = s.folder()
  local dir = top .. "/-" .. AWKWARD
  assert(ur.plot { path = dir .. "/|" .. AWKWARD .. ".svg", title = AWKWARD .. "\n!touch made", xlabel = AWKWARD,
    { x = { 1, 2 }, y = { 1, 2 }, label = AWKWARD } })
  lu.assertStrContains(s.read(dir .. "/|" .. AWKWARD .. ".svg"), [[x_1^2" `touch made` $(touch made) @m \ #; system(]])
  lu.assertEquals(s.succeed("find %s . -maxdepth 2 -name made", top), "")

  local value = { [AWKWARD] = AWKWARD .. "\n\0\t", list = { 0.1, 1 / 3, 1e300, 7 } }
  assert(ur.output.json(dir .. "/a.json", value))
  lu.assertEquals(s.json(dir .. "/a.json"), value)

  local columns = { [AWKWARD] = { 1, 2 }, label = { AWKWARD .. "\n", "1.5" } }
  assert(ur.output.table(dir .. "/a.dat", { AWKWARD, "label" }, columns))
  lu.assertEquals(ur.output.read(dir .. "/a.dat"), { columns })
  lu.assertEquals(python(dir, "import numpy\nprint(numpy.loadtxt('a.dat', dtype=str).shape)"), "(2, 2)\n")
end

return T
