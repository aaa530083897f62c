-- The one reader of users' tables: initial data, curvature profiles, spectra and equations of state.
local check = require "urlua.support.check"
local columns = require "urlua.input.columns"
local core = require "urlua.core"
local rows = require "urlua.input.rows"
local source = require "urlua.input.source"
local text = require "urlua.support.text"
local values = require "urlua.input.values"

local reader = {}

---@class urlua.UserTable
---@field path string
---@field values table<string, number[]> under each role, with logarithms undone
---@field columns table<string, urlua.Column>
---@field lines integer[] of each row
local UserTable = {}
UserTable.__index = UserTable

local function refuse(path, line, cause) check.fail("%s%s: %s", path, line and ", line " .. line or "", cause) end

--- Raises an error that names a row's line.
---@param row integer
---@param format string
---@param ... any
function UserTable:refuse(row, format, ...) refuse(self.path, self.lines[row], format:format(...)) end

local function reverse(array)
  for i = 1, #array // 2 do array[i], array[#array + 1 - i] = array[#array + 1 - i], array[i] end
end

--- Puts the rows in rising order of one column, which must rise or fall throughout.
---@param role string
function UserTable:order_by(role)
  local x = self.values[role]
  if #x < 2 then self:refuse(1, "a table needs two rows or more") end
  local falls = x[2] < x[1]
  for i = 2, #x do
    if x[i] == x[i - 1] or (x[i] < x[i - 1]) ~= falls then
      self:refuse(i, "%s must rise or fall throughout, but %s follows %s", role, text.number(x[i]), text.number(x[i - 1]))
    end
  end
  if not falls then return end
  for _, column in pairs(self.values) do reverse(column) end
  reverse(self.lines)
end

local function undo_logarithms(found)
  for _, role in ipairs(check.keys(found.columns)) do
    local base, array = found.columns[role].base, found.values[role]
    local factor = base and core.log(base)
    for i = 1, base and #array or 0 do
      array[i] = core.exp(factor * array[i])
      if array[i] == math.huge then found:refuse(i, "%s is too large to be a logarithm", role) end
    end
  end
end

--- A file that cannot be read gives nil and a message; one that cannot be understood raises an error.
---@param path string
---@param vocabulary urlua.Vocabulary
---@param options { columns?: table, decimal?: string }
---@return urlua.UserTable?, string? message
function reader.read(path, vocabulary, options)
  if options.decimal then check.choice("decimal", options.decimal, { ".", "," }) end
  local whole, message, readable = source.read(path)
  if not whole then return nil, readable and refuse(path, nil, message) or message end
  local preamble, first, separator = rows.find(whole)
  if not preamble then refuse(path, nil, "found no row of two numbers or more") end
  local found, line, cause = columns.identify(preamble, first, separator, vocabulary, options.columns)
  if not found then refuse(path, line, cause) end
  local arrays, lines
  arrays, lines, cause = values.read(whole, { first = first, separator = separator, columns = found }, options.decimal)
  if not arrays then refuse(path, lines, cause) end
  local result = setmetatable({ path = path, values = arrays, columns = found, lines = lines }, UserTable)
  undo_logarithms(result)
  return result
end

return reader
