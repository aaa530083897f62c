-- The jobs' part of the benchmark behind docs/speed.md. Usage: urlua jobs.lua BUILD [BASELINE|--quick]
-- BASELINE is the source tree of an earlier release, with its own build/ inside.
local ur = require "urlua"
local here = arg[0]:match "^(.*)/" or "."
package.path = here .. "/../?.lua;" .. package.path
local s, timing = require "support", require "timing"
s.start(here .. "/..", arg[1])

local quick = arg[2] == "--quick"
local baseline = not quick and arg[2]

-- A contender, and the table in which it leaves its summary.
local function job(urlua, root, script, flags)
  local found = {}
  return function()
    local dir = s.folder()
    return function()
      s.succeed("%s %s/examples/%s --no-plot --out %s " .. flags, urlua, root, script, dir)
      found.dir = dir
    end
  end, found
end

local function bars(found)
  local summary = s.json(found.dir .. "/summary.json")
  local main = summary.threshold or summary.mass
  return ("%.0e"):format(main.error / main.value), summary.exponent and ("%.0e"):format(summary.exponent.error) or ""
end

local SUITE = { "", "--Gamma 1.01", "--Gamma 2", "--Gamma 1.9 --accuracy 1e-6", "--Gamma 1.05 --r0 5", "--r0 5 --width 0.25",
  "--scheme paper --Gamma 1.9" }
local IN_THE_MEAN, product = 6, 1
timing.heading("`collapse.lua`", "One core", "Over the baseline", "Gain from two", "Threshold's relative bar", "Exponent's bar")
for i, flags in ipairs(quick and { "" } or SUITE) do
  local one, found = job(s.urlua, s.root, "collapse.lua", "--jobs 1 " .. flags)
  local times = timing.best({ one, (job(s.urlua, s.root, "collapse.lua", "--jobs 2 " .. flags)),
    baseline and job(baseline .. "/build/urlua", baseline, "collapse.lua", "--jobs 1 " .. flags) or nil },
    quick and 1 or i == 1 and 20 or 2)
  product = product * (baseline and i <= IN_THE_MEAN and times[3] / times[1] or 1)
  timing.row(flags == "" and "default" or "`" .. flags .. "`", ("%.2f s"):format(times[1]),
    baseline and ("%.1f×"):format(times[3] / times[1]) or "", ("%.1f×"):format(times[1] / times[2]), bars(found))
end
if baseline then
  print(("\nThe geometric mean of the first %d is %.1f times as fast."):format(IN_THE_MEAN, product ^ (1 / IN_THE_MEAN)))
end

timing.heading("Other jobs", "One core", "Relative bar", "Exponent's bar")
for _, case in ipairs(quick and { { "pbh.lua", "--threshold-only" } } or { { "pbh.lua", "--threshold-only" },
  { "pbh.lua", "--amplitude 0.51" }, { "pbh.lua", "" }, { "collapse.lua", "--slicing maximal" },
  { "collapse.lua", "--Gamma 1.95 --accuracy 1e-6" }, { "collapse.lua", "--Gamma 2 --accuracy 5e-5" },
  { "collapse.lua", "--Gamma 1.05 --r0 5 --threshold-accuracy 2e-5" },
    { "collapse.lua", "--r0 5 --width 0.25 --threshold-accuracy 2e-5" } }) do
  local contender, found = job(s.urlua, s.root, case[1], "--jobs 1 " .. case[2])
  local seconds = timing.best({ contender }, quick and 1 or 2)[1]
  timing.row((("`%s %s`"):format(case[1], case[2]):gsub(" `", "`")), ("%.2f s"):format(seconds), bars(found))
end

timing.heading("Runs to a bracket of 1e-14", "Scaling law", "Bisection")
for _, Gamma in ipairs(quick and { 4 / 3 } or { 1.1, 4 / 3, 1.6 }) do
  local function runs(method)
    return ur.critical.search { bracket = { 0.05, 0.12 }, method = method,
      family = function(p) return s.ball(p, { Gamma = Gamma }) end }.runs
  end
  timing.row(("Γ = %.3g"):format(Gamma), runs "scaling", runs "bisection")
end
s.finish()
