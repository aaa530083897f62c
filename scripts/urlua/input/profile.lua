-- Initial data from a user's table.
local check = require "urlua.support.check"
local columns = require "urlua.input.columns"
local core = require "urlua.core"
local files = require "urlua.support.files"
local interpolation = require "urlua.support.interpolation"
local rows = require "urlua.input.rows"
local text = require "urlua.support.text"

local profile = {}

---@class urlua.TableOptions
---@field columns? table<string, integer|string> the position or name of r, rho or tau (or rho0 and P), and v
---@field decimal? "."|","
---@field outside? "hold"|"vacuum" beyond the table; by default "hold" if the density has faded, else an error
---@field geometry? "spherical"|"slab" a sphere's data are continued through r = 0 by symmetry
local check_options = check.options("urlua.TableOptions",
  { columns = "table?", decimal = "string?", outside = "string?", geometry = "string?" })

-- A table whose end is below this fraction of its peak has reached its background.
local FADED = 1e-6

local function fault_in(role, field)
  local value = field and rows.value(field)
  if not value or math.abs(value) == math.huge then
    return (field or "") == "" and role .. " is missing" or ("%s is '%s', which is not a finite number"):format(role, field)
  end
  if role == "v" and math.abs(value) >= 1 then return ("|v| must be less than 1, but is %s"):format(field) end
  if role ~= "v" and role ~= "r" and value < 0 then return ("%s cannot be negative, but is %s"):format(role, field) end
end

local function read_values(data, positions)
  local values, roles = {}, check.keys(positions)
  for _, role in ipairs(roles) do values[role] = {} end
  for i, row in ipairs(data) do
    for _, role in ipairs(roles) do
      local fault = fault_in(role, row.fields[positions[role]])
      if fault then return nil, row.number, fault end
      values[role][i] = rows.value(row.fields[positions[role]])
    end
    if #row.fields ~= #data[1].fields then
      return nil, row.number, ("%d columns, where line %d has %d"):format(#row.fields, data[1].number, #data[1].fields)
    end
  end
  return values
end

local function put_in_order(values, data)
  local r, count = values.r, #values.r
  if count < 2 then return data[1].number, "a table needs two rows or more" end
  for i = 2, count do
    if (r[i] - r[i - 1]) * (r[2] - r[1]) <= 0 then
      return data[i].number, ("r must rise or fall throughout, but %s follows %s"):format(text.number(r[i]),
        text.number(r[i - 1]))
    end
  end
  for _, column in pairs(r[1] > r[2] and values or {}) do
    for i = 1, count // 2 do column[i], column[count + 1 - i] = column[count + 1 - i], column[i] end
  end
end

-- Returns the columns; or nil, a line number and a cause.
local function parse(source, options)
  local preamble, data, separator = rows.find(source)
  if not preamble then return nil, nil, "found no row of two numbers or more" end
  local positions, line, cause = columns.identify(preamble, data[1], separator, options.columns)
  if not positions then return nil, line, cause end
  local values
  values, line, cause = read_values(data, positions)
  if not values then return nil, line, cause end
  line, cause = rows.doubt_marks(data, positions, options.decimal)
  if not line then line, cause = put_in_order(values, data) end
  return not line and values or nil, line, cause
end

local MIRRORED_POINTS = 6

local function mirrored(column, parity, skip)
  local result = {}
  for i = math.min(#column, MIRRORED_POINTS + skip), 1 + skip, -1 do result[#result + 1] = parity * column[i] end
  return table.move(column, 1, #column, #result + 1, result)
end

local function extremes(column)
  local least, most = math.huge, 0
  for _, value in ipairs(column) do least, most = math.min(least, value), math.max(most, value) end
  return least, most
end

local function identity(x) return x end
local function not_negative(x) return math.max(x, 0) end
local function rapidity(v) return 0.5 * core.log((1 + v) / (1 - v)) end
local function velocity(eta) return 1 - 2 / (core.exp(2 * eta) + 1) end

-- Through the logarithm or the rapidity where it can, so that what lies between the rows is physical.
local function interpolant(r, column, role, through_origin)
  local forward, back, transformed = core.log, core.exp, {}
  if role == "v" then
    forward, back = rapidity, velocity
  elseif extremes(column) == 0 then
    forward, back = identity, not_negative
  end
  for i, value in ipairs(column) do transformed[i] = forward(value) end
  local skip = r[1] == 0 and 1 or 0
  local f = through_origin and interpolation.new(mirrored(r, -1, skip), mirrored(transformed, role == "v" and -1 or 1, skip))
    or interpolation.new(r, transformed)
  return function(at) return back(f(at)) end
end

local function as_function(values, path, options)
  local r, density, curves = values.r, values.rho or values.tau or values.rho0, {}
  local through_origin = options.geometry ~= "slab" and r[1] >= 0 and r[1] <= 1.001 * (r[2] - r[1])
  local first, last, _, peak = through_origin and 0 or r[1], r[#r], extremes(density)
  for role, column in pairs(values) do curves[role] = role ~= "r" and interpolant(r, column, role, through_origin) or nil end
  return function(at)
    local inside, state = math.min(math.max(check.value("r", at, "number"), first), last), {}
    if inside ~= at and not options.outside and density[at < first and 1 or #r] > FADED * peak then
      check.fail('%s covers r = %s to %s, but the grid reaches r = %.6g: shorten the grid, or say outside = "hold" or "vacuum"',
        path, text.number(r[1]), text.number(last), at)
    end
    for role, curve in pairs(curves) do state[role] = inside ~= at and options.outside == "vacuum" and 0 or curve(inside) end
    return state
  end
end

--- A file that cannot be read gives nil and a message; one that cannot be understood raises an error.
---@param path string
---@param options urlua.TableOptions
---@return (fun(r: number): urlua.Fluid)?, string?
function profile.load(path, options)
  options = check_options(options, "ur.data.table")
  for name, choices in pairs { decimal = { ".", "," }, outside = { "hold", "vacuum" }, geometry = { "spherical", "slab" } } do
    if options[name] then check.choice(name, options[name], choices) end
  end
  local bytes, message = files.read(path)
  if not bytes then return nil, message end
  local source, cause = text.decode(bytes)
  local values, line
  if source then values, line, cause = parse(source, options) end
  if not values then check.fail("%s%s: %s", path, line and ", line " .. line or "", cause) end
  return as_function(values, path, options)
end

return profile
