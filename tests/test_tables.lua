-- Tables as other codes write them, and seeded properties of the reader and the interpolant.
local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

local path = s.folder() .. "/table.dat"
local function load(content, options) return assert(ur.data.table(s.write(path, content), options)) end

local function rows(x, y, format)
  local lines = {}
  for i in ipairs(x) do lines[i] = (format or "%.17g %.17g"):format(x[i], y[i]) end
  return table.concat(lines, "\n")
end

function T.test_steps_never_overshoot_on_any_spacing()
  math.randomseed(15)
  for _ = 1, 300 do
    local x, y, level = { 0 }, { 1 }, 1
    for i = 2, math.random(4, 30) do
      if math.random() < 0.35 then level = 10 ^ (4 * math.random() - 2) end
      x[i], y[i] = x[i - 1] + 10 ^ (-3 * math.random()), level
    end
    local f = load("# x rho\n" .. rows(x, y), { geometry = "slab", outside = "hold" })
    local least, most = math.min(table.unpack(y)), math.max(table.unpack(y))
    for i = 1, #x - 1 do
      local value = f(x[i] + math.random() * (x[i + 1] - x[i])).rho
      s.near(f(x[i]).rho, y[i], 1e-13 * y[i])
      lu.assertTrue(value >= least * (1 - 1e-12) and value <= most * (1 + 1e-12), rows(x, y))
      if y[i] == y[i + 1] then s.near(value, y[i], 1e-12 * y[i], "a plateau in\n" .. rows(x, y)) end
    end
  end
end

function T.test_smooth_data_keep_their_order_on_uneven_rows()
  local function density(r) return 0.02 + 0.01 * math.cos(3 * r) end
  local errors = {}
  for n, count in ipairs { 40, 80 } do
    local x, y, worst = {}, {}, 0
    for i = 1, count do x[i] = 3 * (i + 0.3 * math.sin(i)) / count; y[i] = density(x[i]) end
    local f = load(rows(x, y), { outside = "hold" })
    for r = 0, 2.8, 0.0013 do worst = math.max(worst, math.abs(f(r).rho - density(r))) end
    errors[n] = worst
  end
  s.at_least(math.log(errors[1] / errors[2], 2), 4.5)
end

function T.test_any_layout_gives_the_same_numbers()
  math.randomseed(16)
  for _ = 1, 100 do
    local function pick(...) return (select(math.random(select("#", ...)), ...)) end
    local separator, ending, lines, x, y = pick(" ", "\t", ",", ";", "   "), pick("\n", "\r\n", "\r"), {}, {}, {}
    local swapped, count = pick(true, false), math.random(8, 40)
    for i = 1, count do
      x[i], y[i] = (x[i - 1] or 0) + math.random() + 0.01, math.random() + 0.1
      lines[i] = swapped and ("%.17e%s%.17g"):format(y[i], separator, x[i]) or ("%.17g%s%.17E"):format(x[i], separator, y[i])
    end
    if pick(true, false) then for i = 1, count // 2 do lines[i], lines[count + 1 - i] = lines[count + 1 - i], lines[i] end end
    table.insert(lines, 1, pick("# ", "") .. (swapped and "rho" .. separator .. "r" or "r" .. separator .. "rho"))
    local f = load(pick("", "\239\187\191") .. table.concat(lines, ending) .. pick("", ending), { outside = "hold" })
    for i = 1, count do s.near(f(x[i]).rho, y[i], 1e-14) end
  end
end

function T.test_zones_of_equal_mass_continue_through_the_origin()
  local x, y = {}, {}
  for i = 1, 200 do x[i] = (i / 200) ^ (1 / 3); y[i] = 0.01 * (1 - 0.9 * x[i] ^ 2) end
  local f = load("# r rho\n" .. rows(x, y), { outside = "vacuum" })
  s.near(f(0.001).rho, 0.01, 1e-6)
  lu.assertEquals(f(1.1).rho, 0)
end

function T.test_headers()
  local stellar = load("1 2 3\nmodel zones age\n12 4 3.5E+02\n\n1 2 3 4\nzone radius rho velocity\n"
    .. "1 3 1e-9 0\n2 2 4e-4 0\n3 1 7e-3 0\n4 0 2e-2 0\n")
  s.near(stellar(1).rho, 0.007, 1e-15)
  for _, header in ipairs { "# x1v press den", "# [1]=r [2]=P [3]=rho" } do
    local fluid = load(header .. "\n0 0.008 0.09\n0.5 0.002 0.04\n1 0.0001 0.01\n", { outside = "hold" })(0.5)
    s.near(fluid.rho, 0.04, 1e-15)
    lu.assertEquals(fluid.v or 0, 0)
  end
  s.refused("columns", function() ur.data.table(s.write(path,
    "# foo bar baz\n0 0.09 0.008\n0.5 0.04 0.002\n1 0.01 0.0001\n")) end)
end

function T.test_units_and_logarithms()
  local content = "# r log10_rho\n0 15\n4e5 14.8\n8e5 14\n1.2e6 3\n"
  local f = load(content, { units = "cgs" })
  s.near(f(4e5 / 1.476625e5).rho, 10 ^ 14.8 / 6.17583e17, 1e-7)
end

function T.test_an_endless_file_is_refused()
  for _, source in ipairs { "yes '1 2'", "cat /dev/zero" } do
    local output, status = s.shell(source .. " | %s -e %s", s.urlua, 'assert(require("urlua").data.table "/dev/stdin")')
    lu.assertEquals(status, 1)
    lu.assertStrContains(output, "at most 5000000 lines")
  end
end

return T
