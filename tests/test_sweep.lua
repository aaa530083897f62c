local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

-- With "together", the first task waits until every other has begun: that ends only if other workers
-- take them all meanwhile, which is what balancing means.
local SCRIPT = [[
local ur = require "urlua"
local over = {}
for i = 1, 12 do over[i] = { n = i, name = "case " .. i } end
local function begun() local n = 0 for _ in io.lines "begun" do n = n + 1 end return n end
local results, report = ur.sweep { over = over, dir = "sweep", jobs = tonumber(os.getenv "JOBS"), task = function(case)
  io.open("begun", "a"):write(case.n, "\n"):close()
  while arg[1] == "together" and case.n == 1 and begun() < 12 do end
  if arg[1] == "trouble" and case.n == 3 then error "no good" end
  if arg[1] == "trouble" and case.n == 5 then os.execute "kill -KILL $PPID" end
  local sim = ur.simulation { Gamma = 1.5, initial = ur.data.gaussian { amplitude = case.n / 100 } }
  return { fate = sim:run().reason, peak = sim.peak_central_density }
end }
if report.leader then print("leader", #results, results[12].fate) end
]]

local function folder()
  local dir = s.folder()
  s.write(dir .. "/sweep.lua", SCRIPT)
  return dir
end

local reference

local function check_merged(dir, tasks_begun)
  if not reference then
    local alone = folder()
    s.succeed("cd %s && JOBS=1 %s sweep.lua", alone, s.urlua)
    reference = s.read(alone .. "/sweep/results.dat")
    lu.assertStrMatches(reference, '# n name fate peak\n1 "case\\u00201" "dispersal" .*')
  end
  lu.assertEquals(s.read(dir .. "/sweep/results.dat"), reference)
  lu.assertEquals(select(2, s.read(dir .. "/begun"):gsub("\n", "")), tasks_begun)
end

function T.test_workers_on_one_machine()
  local dir = folder()
  lu.assertEquals(s.succeed("cd %s && JOBS=3 timeout 100 %s sweep.lua together", dir, s.urlua), "leader\t12\tcollapse\n")
  check_merged(dir, 12)
end

function T.test_failed_and_killed_tasks_lose_no_others()
  local dir = folder()
  local output, status = s.shell("cd %s && %s sweep.lua trouble", dir, s.urlua)
  lu.assertEquals(status, 1)
  lu.assertStrMatches(output, ".*2 of 12 tasks failed.*task 3.*no good.*task 5.*killed by signal 9.*")
  lu.assertEquals(#ur.output.read(dir .. "/sweep/results.dat")[1].n, 10)
  s.succeed("cd %s && %s sweep.lua", dir, s.urlua)
  check_merged(dir, 14)
end

function T.test_open_mpi_on_loopback()
  local dir = folder()
  local output = s.succeed("cd %s && OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 timeout 100 "
    .. "mpirun --oversubscribe --mca oob_tcp_if_include lo -np 3 %s sweep.lua together", dir, s.urlua)
  lu.assertEquals(select(2, output:gsub("leader\t12\tcollapse", "")), 1, output)
  check_merged(dir, 12)
end

function T.test_the_variables_of_srun_and_of_a_job_array()
  for _, variables in ipairs { "SLURM_STEP_NUM_TASKS=3 SLURM_PROCID=$i", "JOBS=1 SLURM_ARRAY_TASK_ID=$i" } do
    local dir = folder()
    local output = s.succeed("cd %s; for i in 0 1 2; do " .. variables .. " timeout 100 %s sweep.lua together & done; wait", dir,
      s.urlua)
    lu.assertStrContains(output, "leader\t12\tcollapse")
    check_merged(dir, 12)
  end
  lu.assertStrContains(s.shell("SLURM_ARRAY_TASK_ID=1 %s -e %s", s.urlua, "require('urlua').sweep { over = {}, task = print }"),
    "needs dir")
end

function T.test_in_process()
  local function square(x) return x > 0 and x * x or error "negative" end
  local results, report = ur.sweep { over = { 3, -1, 3 }, task = square, strict = false, cost = function(x) return x end }
  lu.assertEquals({ results, report.complete }, { { 9, nil, 9 }, false })
  lu.assertStrContains(report.failures[2], "negative")
  local dir = s.folder()
  ur.sweep { over = { 1, 2 }, task = square, dir = dir, settings = { cells = 10 } }
  lu.assertEquals(ur.sweep { over = { 4, 2 }, task = function() return 0 end, dir = dir, settings = { cells = 10 } }, { 0, 4 })
  s.refused("cells was 10, and is now 20", function()
    ur.sweep { over = { 1 }, task = square, dir = dir, settings = { cells = 20 } }
  end)
end

return T
