local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

local function saved(bytes) return s.write(s.folder() .. "/table.txt", bytes) end

local PLAIN = "r rho v\n0 0.5 0\n1.5 0.25 -0.125\n3 1e-3 -0.25\n"

function T.test_files_as_people_save_them()
  for name, bytes in pairs {
    plain = PLAIN,
    headless = PLAIN:gsub("^.-\n", ""),
    tabs = PLAIN:gsub(" ", "\t"),
    commas = PLAIN:gsub(" ", ", "),
    semicolons = PLAIN:gsub(" ", ";"):gsub("%.", ","),
    tabs_and_decimal_commas = PLAIN:gsub(" ", "\t"):gsub("%.", ","),
    spaces_and_decimal_commas = PLAIN:gsub("%.", ","),
    quoted = PLAIN:gsub("[^%s]+", '"%0"'):gsub(" ", ","),
    title = "My star, run 7\n\n# made in 2026\n" .. PLAIN:upper(),
    commented_header = "# " .. PLAIN:gsub("\n0", "\n# a note\n0") .. "# the end",
    units = "Radius [km],Density (1/km^2),Velocity\n" .. PLAIN:gsub("^.-\n", ""):gsub(" ", ","),
    reordered = "v,note,r,rho\n0,a b,0,0.5\n-0.125,c,1.5,0.25\n-0.25,d,3,1e-3\n",
    bom = "\239\187\191" .. PLAIN,
    utf16 = "\255\254" .. PLAIN:gsub(".", "%0\0"),
    utf16_big = "\254\255" .. PLAIN:gsub(".", "\0%0"),
    crlf = PLAIN:gsub("\n", "\r\n"),
    cr = PLAIN:gsub("\n", "\r"),
    empty_rows = PLAIN:gsub(" ", ","):gsub("\n", "\n,,\n\n"),
    fortran = "  0.0D+00  5.0D-01  0.0D+00\n  1.5D+00  2.5d-01 -1.25D-01\n  3.0D+00  1.0D-3 -0.25+000",
    descending = "r rho v\n3 1e-3 \226\136\1460.25\n1.5 0.25 -0.125\n0 0.5 0\n",
  } do
    local initial = assert(ur.data.table(saved(bytes)))
    for r, expected in pairs { [0] = { 0.5, 0 }, [1.5] = { 0.25, -0.125 }, [3] = { 1e-3, -0.25 } } do
      s.near(initial(r).rho, expected[1], 1e-15, name)
      s.near(initial(r).v, expected[2], 1e-15, name)
    end
  end
  s.near(ur.data.table(saved "9 0 1\n9 1 2\n", { columns = { r = 2, tau = 3 } })(1).tau, 2, 1e-15)
  s.near(ur.data.table(saved "r rho0 P\n0 1 2\n1 3 4\n")(1).P, 4, 1e-15)
  s.near(ur.data.table(saved "1,000;2\n2,000;3\n", { decimal = "," })(2).rho, 3, 1e-15)
end

function T.test_what_is_ambiguous_or_wrong_is_refused()
  for cause, bytes in pairs {
    ["line 1: the comma in '1,000' may mark"] = "1,000;2\n2,000;3\n",
    ["line 2: '0,5' and '1.500' use different"] = "0,5;2\n1.500;3\n",
    ["line 3: rho is '1O'"] = "r rho v\n0 1 0\n1 1O 0\n",
    ["line 1: rho is 'l'"] = "0 l 0\n1 1 0\n2 1 0\n",
    ["line 2: this line under the header"] = "r rho v\nO l 0\n1 1 0\n2 1 0\n",
    ["line 3: rho is missing"] = "r,rho,v\n0,1,0\n1,,0\n",
    ["line 2: rho is 'nan'"] = "0 1\n1 nan\n2 1\n",
    ["line 2: r is '#DIV/0!'"] = "r,rho,v\n#DIV/0!,1,0\n1,1,0\n2,1,0\n",
    ["line 2: 3 columns"] = "0 1\n1 1 0.5\n2 1\n",
    ["line 3: r must rise or fall"] = "0 1\n1 1\n1 2\n",
    ["line 2: |v| must be less than 1"] = "0 1 0\n1 1 3e5\n",
    ["line 1: rho cannot be negative"] = "0 -1\n1 1\n",
    ["line 1: there are 4 columns and no header"] = "0 1 0 5\n1 1 0 5\n",
    ["line 1: the column 'velocty'"] = "r rho velocty\n0 1 0\n1 1 0\n",
    ["does not show which columns"] = "a b\n0 1\n1 1\n",
    ["are both the column rho"] = "r rho density\n0 1 1\n1 1 1\n",
    ["the header has 3 columns, but line 2 has 5"] = "r,rho,v\n0,5,1,5,0\n1,5,1,5,0\n",
    ["two rows or more"] = "0 1\n",
    ["no row of two numbers"] = "",
  } do
    s.refused(cause, function() return ur.data.table(saved(bytes)) end)
  end
  lu.assertStrContains(select(2, ur.data.table(s.folder() .. "/none")), "No such file")
end

function T.test_a_grid_beyond_the_table()
  local path = saved "0 0.01\n1 0.01\n"
  s.refused("covers r = 0 to 1, but the grid reaches", function()
    return ur.simulation { Gamma = 1.5, initial = ur.data.table(path) }
  end)
  s.near(ur.simulation { Gamma = 1.5, initial = ur.data.table(path, { outside = "vacuum" }) }.mass, 0.04 * math.pi / 3, 4e-3)
  s.near(ur.data.table(path, { outside = "hold" })(7).rho, 0.01, 1e-16)
end

local function tabulated(f, rows)
  local lines = {}
  for i = 1, rows do
    local r = (i - 0.5) * 6 / rows
    lines[i] = ("%.17g %.17g %.17g"):format(r, f(r))
  end
  return ur.data.table(saved(table.concat(lines, "\n")))
end

function T.test_interpolation_keeps_the_schemes_order_and_does_not_ring()
  local function smooth(r) return 1 / (1 + r * r) ^ 2, -0.3 * r * math.exp(-r * r) end
  local errors = {}
  for i, rows in ipairs { 60, 120 } do
    local initial = tabulated(smooth, rows)
    errors[i] = 0
    for r = 0, 5.9, 0.007 do
      local rho, v = smooth(r)
      errors[i] = errors[i] + math.abs(initial(r).rho - rho) + math.abs(initial(r).v - v)
    end
  end
  s.at_least(math.log(errors[1] / errors[2], 2), 6)
  local step = tabulated(function(r) return r < 3 and 1 or 0, 0 end, 40)
  for r = 2, 4, 0.01 do s.near(step(r).rho, 0.5, 0.5 + 1e-12) end
end

return T
