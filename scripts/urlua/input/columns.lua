-- Decides which column of a user's table is which.
local check = require "urlua.support.check"
local header = require "urlua.input.header"

local columns = {}

--- What one kind of table holds.
---@class urlua.Vocabulary
---@field roles string[] what `columns` may name; "log_" or "ln_" may stand before each
---@field names table<string, string> the role of each plain name
---@field advice string an example of `columns`
---@field unnamed fun(width: integer): table<string, integer>? the columns of a table with no header
---@field settle fun(found: table<string, integer>, strangers: string[]): string? drops the needless; or names the missing

---@class urlua.Column
---@field position integer
---@field base? number the column holds logarithms to this base
---@field unit string from the header, or ""

local LOGARITHMS = { { "log10", 10 }, { "log", 10 }, { "lg", 10 }, { "ln", math.exp(1) } }

local function role_of(names, name)
  local plain = header.plain(name)
  if names[plain] then return names[plain] end
  for _, log in ipairs(LOGARITHMS) do
    local role = plain:sub(1, #log[1]) == log[1] and names[plain:sub(#log[1] + 1)]
    if role then return role, log[2] end
  end
end

-- A quantity that is there both plain and as a logarithm is taken plain.
local function by_header(names, vocabulary)
  local found, bases, strangers = {}, {}, {}
  for i, name in ipairs(names) do
    local role, base = role_of(vocabulary.names, name)
    if found[role] and (bases[role] == nil) == (base == nil) then
      return nil, ("'%s' and '%s' are both the column %s"):format(names[found[role]], name, role)
    end
    if not role then
      strangers[#strangers + 1] = name
    elseif not (found[role] and base) then
      found[role], bases[role] = i, base
    end
  end
  local lacking = vocabulary.settle(found, strangers)
  if lacking then
    local shown = ("the header (%s)"):format(table.concat(names, ", ", 1, math.min(#names, 12)))
    return nil, (lacking:gsub("^HEADER", function() return shown end))
  end
  return found, bases
end

local function by_request(request, names, vocabulary, width)
  local found, bases, own = {}, {}, {}
  for _, role in ipairs(vocabulary.roles) do own[header.plain(role)] = role end
  for _, key in ipairs(check.keys(request)) do
    local role, base = role_of(own, tostring(key))
    local wanted = check.value("columns." .. tostring(key), request[key], "count|string")
    role = role or check.unknown("column role", key, vocabulary.roles)
    found[role] = math.tointeger(type(wanted) == "number" and wanted or nil)
    for i, name in ipairs(not found[role] and names or {}) do
      if header.plain(name) == header.plain(wanted) then found[role] = i end
    end
    if not found[role] then return nil, ("no header names a column '%s'"):format(wanted) end
    if found[role] > width then return nil, ("there is no column %d, as the table has %d"):format(found[role], width) end
    local _, named_base = role_of(vocabulary.names, names and names[found[role]] or "")
    bases[role] = base or named_base
  end
  local lacking = vocabulary.settle(check.merged(found), {})
  if lacking then check.fail("%s", (lacking:gsub("^HEADER", "the option columns"))) end
  return found, bases
end

local function positions(found_header, preamble, first, vocabulary, request)
  local width, names = #first.fields, found_header and found_header.names
  if request then return by_request(request, names, vocabulary, width) end
  local found, detail
  if names and #names ~= width then
    return nil, ("the header has %d columns, but line %d has %d"):format(#names, first.number, width)
  elseif names then
    found, detail = by_header(names, vocabulary)
  elseif header.hint(preamble, width) then
    detail = ("line %d may name the columns, but not in a way that can be read"):format(header.hint(preamble, width).number)
  else
    found = vocabulary.unnamed(width)
    detail = found and {} or ("there are %d columns and no header"):format(width)
  end
  return found, found and detail or ("%s: name the columns, as in { columns = %s }"):format(detail, vocabulary.advice)
end

--- Returns the column of each role; or nil, a line number and a cause.
---@param preamble urlua.Row[]
---@param first urlua.Row the first row of data
---@param separator string
---@param vocabulary urlua.Vocabulary
---@param request? table<string, integer|string>
---@return table<string, urlua.Column>?, integer?, string?
function columns.identify(preamble, first, separator, vocabulary, request)
  local top = header.find(preamble, #first.fields, separator, function(name) return role_of(vocabulary.names, name) end)
  for i = (top and top.position or #preamble) + 1, #preamble do
    if not preamble[i].comment and preamble[i].text:gsub("%b[]", ""):gsub("%b()", ""):find "%w" then
      return nil, preamble[i].number, "this line under the header is not a row of numbers"
    end
  end
  local found, detail = positions(top, preamble, first, vocabulary, request)
  if not found then return nil, (top and top.line or first).number, detail end
  for role, position in pairs(found) do
    found[role] = { position = position, base = detail[role], unit = top and top.units[position] or "" }
  end
  return found
end

return columns
