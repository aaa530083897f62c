-- Plain tables, which gnuplot and numpy.loadtxt read as they are: a "#" line of names, then rows.
local check = require "urlua.support.check"
local files = require "urlua.support.files"
local text = require "urlua.support.text"

local tables = {}

-- Text stays in one column and starts no comment: it is a JSON string without spaces or "#".
local function quoted(s)
  return (text.quote(s):gsub("\\.", { ['\\"'] = "\\u0022" }):gsub("[ #]", { [" "] = "\\u0020", ["#"] = "\\u0023" }))
end

local function unquoted(word)
  local body = word:match '^"(.*)"$'
  return body and (body:gsub("\\(.)(%x?%x?%x?%x?)", function(letter, digits)
    if letter == "u" then return utf8.char(tonumber(digits, 16)) end
    return (({ n = "\n", r = "\r", t = "\t" })[letter] or letter) .. digits
  end))
end

local function cell(value)
  if type(value) == "number" then return text.number(value) end
  if type(value) == "string" then return quoted(value) end
  if type(value) == "boolean" then return value and "1" or "0" end
  return value == nil and "nan" or check.fail("a table's cell cannot hold a %s", type(value))
end

---@param names string[]
---@return string
function tables.header(names)
  local words = { "#" }
  for i, name in ipairs(names) do words[i + 1] = name:find "^[%w_.]+$" and name or quoted(name) end
  return table.concat(words, " ") .. "\n"
end

--- The entries of `values` under each of `keys`, as a line.
---@param values table
---@param keys any[]
---@return string
function tables.row(values, keys)
  local words = {}
  for i, key in ipairs(keys) do words[i] = cell(values[key]) end
  return table.concat(words, " ") .. "\n"
end

--- Rows from columns, which are arrays of one length.
---@param columns table<any, number[]>
---@param keys any[]
---@return string
function tables.rows(columns, keys)
  local lines, row, length = {}, {}, #columns[keys[1]]
  for _, key in ipairs(keys) do
    if #columns[key] ~= length then
      check.fail("%s has %d values, but %s has %d", key, #columns[key], keys[1], length)
    end
  end
  for i = 1, length do
    for _, key in ipairs(keys) do row[key] = columns[key][i] end
    lines[i] = tables.row(row, keys)
  end
  return table.concat(lines)
end

local special = { nan = 0 / 0, inf = math.huge, ["-inf"] = -math.huge }

--- Reads a table that urlua wrote. Returns a list of blocks, each with a column under each name.
---@param path string
---@return table<string, any[]>[]? blocks, string[]|string names_or_message
function tables.read(path)
  local bytes, message = files.read(path)
  if not bytes then return nil, message end
  local blocks, names, block, number = {}, {}, nil, 0
  for line in bytes:gmatch "([^\n]*)\n?" do
    local words = {}
    number = number + 1
    for word in line:gmatch "[^%s#]+" do words[#words + 1] = word end
    if line:find "^#" then
      for i, word in ipairs(words) do words[i] = unquoted(word) or word end
      names = #blocks == 0 and words or names
    elseif #words == 0 then
      block = nil
    elseif #words ~= #names then
      return nil, ("%s:%d: %d values under %d column names"):format(path, number, #words, #names)
    else
      if not block then
        block = {}
        blocks[#blocks + 1] = block
      end
      for i, word in ipairs(words) do
        block[names[i]] = block[names[i]] or {}
        table.insert(block[names[i]], special[word] or text.decimal(word) or unquoted(word) or word)
      end
    end
  end
  return blocks, names
end

return tables
