-- A sweep to launch in many ways, and the check of what it leaves.
local lu, s = require "luaunit", require "support"
local sweeps = {}

-- With "together", the first task waits until every other has begun: that ends only if other workers
-- take them all meanwhile, which is what balancing means.
local SCRIPT = [[
local ur = require "urlua"
local over = {}
for i = 1, 12 do over[i] = { n = i, name = "case " .. i } end
local function begun() local n = 0 for _ in io.lines "begun" do n = n + 1 end return n end
local results, report = ur.sweep { over = over, dir = "sweep", jobs = tonumber(os.getenv "JOBS"), strict = arg[2] ~= "lenient",
  task = function(case)
  io.open("begun", "a"):write(case.n, "\n"):close()
  while arg[1] == "together" and case.n == 1 and begun() < 12 do end
  if arg[1] == "trouble" and case.n == 3 then error "no good" end
  if arg[1] == "trouble" and case.n == 5 then os.execute "kill -KILL $PPID" end
  assert(ur.sweep { over = { case.n }, task = math.abs }[1] == case.n, "a sweep within a task")
  local sim = ur.simulation { Gamma = 1.5, initial = ur.data.gaussian { amplitude = case.n / 100 } }
  return { fate = sim:run().reason, peak = sim.peak_central_density, random = math.random() }
end }
if report.leader then print("leader", #results, results[12].fate) end
]]

function sweeps.folder()
  local dir = s.folder()
  s.write(dir .. "/sweep.lua", SCRIPT)
  return dir
end

local reference

function sweeps.check_merged(dir, tasks_begun)
  if not reference then
    local alone = sweeps.folder()
    s.succeed("cd %s && JOBS=1 %s sweep.lua", alone, s.urlua)
    reference = s.read(alone .. "/sweep/results.dat")
    lu.assertStrMatches(reference, '# n name fate peak random\n1 "case\\u00201" "dispersal" .*')
  end
  lu.assertEquals(s.read(dir .. "/sweep/results.dat"), reference)
  lu.assertEquals(select(2, s.read(dir .. "/begun"):gsub("\n", "")), tasks_begun)
end

function sweeps.check_one_leader(output)
  lu.assertEquals(select(2, output:gsub("leader\t", "")), 1, output)
end

return sweeps
