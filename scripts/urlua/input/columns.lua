-- Decides which column of a user's table is which. Each refusal is a line number and a cause.
local check = require "urlua.support.check"
local core = require "urlua.core"
local rows = require "urlua.input.rows"

local columns = {}

local roles = {
  r = "r", radius = "r", x = "r",
  rho = "rho", density = "rho", dens = "rho", energydensity = "rho", ["ρ"] = "rho", tau = "tau", ["τ"] = "tau",
  v = "v", velocity = "v", vel = "v", vr = "v", vx = "v", radialvelocity = "v",
  rho0 = "rho0", restmassdensity = "rho0", p = "P", pressure = "P",
}

--- What `columns` may name.
columns.roles = { "r", "rho", "tau", "v", "rho0", "P" }

-- Columns that urlua's own profiles have, and that are safe to pass over.
local harmless = { t = true, time = true, i = true, index = true, [""] = true }
for _, name in ipairs(core.field_names) do harmless[name:lower()] = name ~= "u" and name ~= "S" and name ~= "W" end

local function plain(name) return (name:gsub("%b[]", ""):gsub("%b()", ""):gsub("[%s_#-]", ""):lower()) end

-- A header in a comment may be separated by spaces whatever the data use, and may carry units.
local function names_in(line, width, separator)
  local bare = line.text:gsub(" *%b[]", ""):gsub(" *%b()", ""):gsub("^%s*[Cc]olumns?:", "")
  for _, mark in ipairs { separator, " ", "," } do
    local names = rows.split(bare, mark)
    if #names == width then return names end
  end
end

local function knows(names)
  for _, name in ipairs(names or {}) do
    if roles[plain(name)] then return true end
  end
end

local function find_header(preamble, width, separator)
  for i = #preamble, 1, -1 do
    local line = preamble[i]
    local names = names_in(line, width, separator)
    if knows(names) then return line, names, i end
    if not line.comment and #line.fields > 1 and roles[plain(line.fields[1])] then return line, line.fields, i end
  end
  local last = preamble[#preamble]
  local names = last and not last.comment and names_in(last, width, separator)
  if names then return last, names, #preamble end
end

local ADVICE = "name them, as in { columns = { r = 1, rho = 2, v = 3 } }"

local function by_header(names)
  local found, stranger = {}, nil
  for i, name in ipairs(names) do
    local role = roles[plain(name)]
    if found[role] then
      return nil, ("'%s' and '%s' are both the column %s: %s"):format(names[found[role]], name, role, ADVICE)
    end
    if role then found[role] = i elseif not harmless[plain(name)] then stranger = name end
  end
  if found.rho0 and found.P then found.rho, found.tau = nil, nil else found.rho0, found.P = nil, nil end
  if found.rho then found.tau = nil end
  if not (found.r and (found.rho or found.tau or found.rho0)) then
    return nil, ("the header (%s) does not show which columns are r and the density: %s"):format(table.concat(names, ", "),
      ADVICE)
  end
  if stranger and not found.v then
    return nil, ("the column '%s' may or may not be the velocity: %s"):format(stranger, ADVICE)
  end
  return found
end

local function by_request(request, names)
  local found = {}
  for role, wanted in pairs(request) do
    check.choice("column role", role, columns.roles)
    found[role] = type(check.value("columns." .. role, wanted, "count|string")) == "number" and wanted or nil
    for i, name in ipairs(not found[role] and names or {}) do
      if plain(name) == plain(wanted) then found[role] = i end
    end
    if not found[role] then return nil, ("no header names a column '%s'"):format(wanted) end
  end
  if not (found.r and (found.rho or found.tau or found.rho0)) then check.fail "columns must give r and a density" end
  return found
end

--- Returns the column of each role; or nil, a line number and a cause.
---@param preamble urlua.Row[]
---@param first urlua.Row the first row of data
---@param separator string
---@param request? table<string, integer|string>
---@return table<string, integer>?, integer?, string?
function columns.identify(preamble, first, separator, request)
  local width = #first.fields
  local line, names, position = find_header(preamble, width, separator)
  for i = (position or #preamble) + 1, #preamble do
    local text = preamble[i].text:gsub("%b[]", ""):gsub("%b()", "")
    if not preamble[i].comment and text:find "%w" then
      return nil, preamble[i].number, "this line under the header is not a row of numbers"
    end
  end
  local found, cause
  if request then
    found, cause = by_request(request, names)
  elseif names and #names ~= width then
    cause = ("the header has %d columns, but line %d has %d"):format(#names, first.number, width)
  elseif names then
    found, cause = by_header(names)
  elseif width <= 3 then
    found = { r = 1, rho = 2, v = width == 3 and 3 or nil }
  else
    cause = ("there are %d columns and no header: %s"):format(width, ADVICE)
  end
  return found, (line or first).number, cause
end

return columns
