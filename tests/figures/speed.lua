-- The kernels' part of the benchmark behind docs/speed.md. Usage: urlua speed.lua BUILD [--quick]
local ur = require "urlua"
local here = arg[0]:match "^(.*)/" or "."
package.path = here .. "/../?.lua;" .. package.path
local s, timing = require "support", require "timing"
s.start(here .. "/..", arg[1])

local quick = arg[2] == "--quick"
local ROUNDS, WORK = quick and 1 or 7, quick and 1e4 or 1e6
local paths = ur.simd_paths()

local row, heading = timing.row, timing.heading
local function best_times(contenders, rounds) return timing.best(contenders, rounds or ROUNDS) end

local function sphere(scheme)
  return { Gamma = 4 / 3, scheme = scheme, boundary = "reflecting",
    initial = ur.data.gaussian { amplitude = 0.01, background = 0.01 } }
end
local function slab(eos, state)
  return { Gamma = 4 / 3, eos = eos, geometry = "slab", boundary = "periodic",
    initial = function(x) return state(1 + 0.1 * math.sin(2 * math.pi * x / 5)) end }
end
local problems = {
  { "Paper scheme, with gravity", sphere "paper" },
  { "Paper scheme, flat slab", slab(nil, function(density) return { rho = density, v = 0.3 } end) },
  { "Ideal gas, flat slab", slab("ideal_gas", function(density) return { rho0 = density, P = 1, v = 0.3 } end) },
  { "Zoom scheme, with gravity", sphere "zoom" },
}

-- Cell updates a second, for each { cells, path }.
local function rates(problem, cases)
  local contenders, updates = {}, {}
  for i, case in ipairs(cases) do
    local sim = ur.simulation(s.with(problem, { grid = ur.grid.uniform { cells = case[1], to = 5 }, simd = case[2] })):step(2)
    local steps = math.max(2, math.floor(WORK / case[1]))
    contenders[i], updates[i] = function() return function() sim:step(steps) end end, steps * case[1]
  end
  for i, seconds in ipairs(best_times(contenders)) do updates[i] = updates[i] / seconds end
  collectgarbage()
  return updates
end

print(s.read "/proc/cpuinfo":match "model name%s*: ([^\n]*)" or "")
heading("Cell updates a second, 4000 cells", table.unpack(paths))
local zoom_rate
for _, problem in ipairs(problems) do
  local cases, cells = {}, {}
  for i, path in ipairs(paths) do cases[i] = { 4000, path } end
  local found = rates(problem[2], cases)
  for i, rate in ipairs(found) do cells[i] = ("%.2e"):format(rate) .. (i > 1 and (" (%.1f×)"):format(rate / found[1]) or "") end
  row(problem[1], table.unpack(cells))
  zoom_rate = found[#found]
end

-- Vector instructions that one stage of the zoom scheme executes for a cell; docs/speed.md has the method.
local DIVISIONS, ROOTS, ARITHMETIC = 10.7, 3.1, 700
local hertz, divide, root, multiply = s.succeed("%s/tests/units", s.build):match "(%S+) (%S+) (%S+) (%S+)"
if hertz then
  heading(("Zoom scheme, %s, %.1f GHz"):format(paths[#paths], hertz / 1e9), "Cycles a cell and stage")
  row("Measured", ("%.0f"):format(hertz / zoom_rate / 4))
  row("Bound of the divider", ("%.0f"):format(DIVISIONS * divide + ROOTS * root))
  row("Bound of the arithmetic units", ("%.0f"):format(ARITHMETIC * multiply))
end

local sizes = quick and { 128, 1000 } or { 128, 1000, 10000, 100000, 1000000 }
heading("Cost a cell over its best, by cells", table.unpack(sizes))
for _, problem in ipairs(problems) do
  local cases, cells = {}, {}
  for i, size in ipairs(sizes) do cases[i] = { size } end
  local found = rates(problem[2], cases)
  for i, rate in ipairs(found) do cells[i] = ("%.2f"):format(math.max(table.unpack(found)) / rate) end
  row(problem[1], table.unpack(cells))
end

local function stepping(options)
  return function()
    local sim = ur.simulation(s.with({ grid = ur.grid.zoom { cells = 400 }, initial = ur.data.gaussian { amplitude = 0.08 } },
      options))
    return function() sim:step(quick and 5 or 150) end
  end
end
local crossover = ur.eos.barotropic(function(rho) return rho * (0.3 + 0.03 * rho / (rho + 0.1)) end)
local polar, maximal, tabulated = table.unpack(best_times({ stepping { Gamma = 4 / 3 },
  stepping { Gamma = 4 / 3, slicing = "maximal" }, stepping { eos = crossover } }, 5 * ROUNDS))
heading("A step on 400 points", "Over a polar step with a constant w")
row("Maximal slicing", ("%.2f"):format(maximal / polar))
row("A tabulated equation of state", ("%.2f"):format(tabulated / polar))

heading("Bytes a cell", "At most", "Growth over 20 more steps")
local MEMORY = [[
  local ur, cells = require "urlua", %d
  local function kilobytes(name) return tonumber(io.open "/proc/self/status":read "a":match(name .. ":%%s*(%%d+)")) end
  local before = kilobytes "VmRSS"
  local sim = ur.simulation { Gamma = 1.5, scheme = %q, eos = %q, grid = ur.grid.uniform { cells = cells, to = 1 },
    initial = function() return %s end }:step(3)
  collectgarbage()
  local settled = kilobytes "VmRSS"
  sim:step(20)
  print(("%%.0f | %%.0f"):format((kilobytes "VmHWM" - before) * 1024 / cells, (kilobytes "VmRSS" - settled) * 1024 / cells))]]
for _, scheme in ipairs { "paper", "zoom" } do
  for _, fluid in ipairs { { "ultrarelativistic", "{ rho = 0.01 }" }, { "ideal_gas", "{ rho0 = 0.01, P = 0.01 }" } } do
    row(scheme .. ", " .. fluid[1],
      s.succeed("%s -e %s", s.urlua, MEMORY:format(sizes[#sizes], scheme, table.unpack(fluid))):match "[^\n]*")
  end
end

-- The same steps with the default criteria and zoom rule, and with the bare engine on a recorded zoom.
local core, near_critical = require "urlua.core", s.ball(0.0914572)
local rule, targets = ur.criteria.zoom(4 / 3), {}
ur.simulation(s.with(near_critical, { zoom = function(sim)
  targets[#targets + 1] = rule(sim)
  return targets[#targets]
end })):run()
local with_rules, without = table.unpack(best_times({
  function()
    local sim = ur.simulation(near_critical)
    return function() sim:run() end
  end,
  function()
    local sim, step = ur.simulation(near_critical), core.step
    return function() for i = 1, #targets do step(sim, nil, targets[i]) end end
  end,
}, 40 * ROUNDS))

heading("A near-critical run", "")
row("Share of the Lua criteria and zoom rule", ("%.1f%%"):format(100 * (1 - without / with_rules)))
s.finish()
