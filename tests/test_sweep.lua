local lu, ur, s = require "luaunit", require "urlua", require "support"
local sweeps = require "sweeps"
local folder, check_merged = sweeps.folder, sweeps.check_merged
local T = {}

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

local LAUNCHERS = { "SLURM_STEP_NUM_TASKS=3 SLURM_PROCID=$i", "PMI_SIZE=3 PMI_RANK=$i", "JOBS=1 SLURM_ARRAY_TASK_ID=$i",
  "SLURM_ARRAY_TASK_ID=$((i / 2)) SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=$((1 - i % 2))" }

local function launch(dir, variables, words)
  return s.succeed("cd %s; for i in 0 1 2; do " .. variables:gsub("%%", "%%%%") .. " timeout 100 %s sweep.lua " .. words
    .. " & done; wait", dir, s.urlua)
end

-- Three lone processes would be three leaders.
function T.test_the_variables_of_launchers_and_job_arrays()
  for _, variables in ipairs(LAUNCHERS) do
    local dir = folder()
    sweeps.check_one_leader(launch(dir, variables, "together"))
    check_merged(dir, 12)
    sweeps.check_one_leader(launch(dir, variables, "again"))
    lu.assertStrContains(s.shell("i=1; " .. variables:gsub("%%", "%%%%") .. " %s -e %s", s.urlua,
      "require('urlua').sweep { over = {}, task = print }"), "needs dir")
  end
end

function T.test_a_launch_tries_a_failing_task_once_and_the_next_tries_again()
  for _, variables in ipairs(LAUNCHERS) do
    local dir = folder()
    sweeps.check_one_leader(launch(dir, variables, "trouble lenient"))
    lu.assertEquals(select(2, s.read(dir .. "/begun"):gsub("\n", "")), 12, variables)
    launch(dir, variables, "mended")
    check_merged(dir, 14)
  end
end

function T.test_the_cpus_of_a_task()
  local count = "print(require('urlua.cluster.workers').count())"
  lu.assertEquals(s.succeed("SLURM_CPUS_PER_TASK=1 %s -e %s", s.urlua, count), "1\n")
  lu.assertEquals(s.succeed("SLURM_CPUS_PER_TASK=5 %s -e %s", s.urlua, count), "5\n")
  local dir = folder() -- one rank of two, which has to overtake its own first task
  s.succeed("cd %s && SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=0 SLURM_CPUS_PER_TASK=2 timeout 100 %s sweep.lua together", dir,
    s.urlua)
  check_merged(dir, 12)
end

function T.test_random_numbers_follow_the_seed_and_the_parameter()
  local function draw(over, seed, jobs)
    return ur.sweep { over = over, seed = seed, jobs = jobs, task = function() return math.random() end }
  end
  local first = draw({ "a", "b", "a" }, nil, 1)
  lu.assertTrue(first[1] ~= first[2] and first[1] ~= first[3])
  lu.assertEquals(draw({ "b", "a" }, 0, 2), { first[2], first[1] })
  lu.assertNotEquals(draw({ "a" }, 1)[1], first[1])
  s.refused("takes no key 'jobs'", function() ur.sweep { over = { 1, 2, jobs = 2 }, task = print } end)
  s.refused("has a hole at position 2", function() ur.sweep { over = { 1, nil, 3 }, task = print } end)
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
