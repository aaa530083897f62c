-- Finds the rows of numbers in a text file, whatever separates them. Each refusal is a line number and
-- a cause.
local text = require "urlua.support.text"

local rows = {}

-- Spaces that are not ASCII, the Unicode minus, and the end-of-file mark of DOS.
local lookalikes = { ["\194\160"] = " ", ["\226\128\175"] = " ", ["\226\128\137"] = " ", ["\226\136\146"] = "-",
  ["\226\128\139"] = "", ["\239\187\191"] = "", ["\26"] = "" }

-- A spreadsheet's error in a cell starts like a comment, and must not make its row vanish.
local cell_errors = { "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME%?", "#NULL!", "^#####*%f[,;\t]" }

local function holds_cell_error(line)
  for _, pattern in ipairs(line:find "#%S" and cell_errors or {}) do
    if line:find(pattern) and not line:find "^%s*#%s" then return true end
  end
end

local function classify(line)
  if holds_cell_error(line) then return line, false end
  local comment = line:match '^[%s"]*[#%%!]+(.*)' or line:match "^%s*//(.*)" or line:match "^%s*%-%-+%s(.*)"
    or line:find "^```" and ""
  return comment or line:gsub("%s[#!].*", ""), comment and true or false
end

local function lines_of(source)
  local lines = {}
  source = text.valid(source):gsub(utf8.charpattern, lookalikes):gsub("\r+\n", "\n"):gsub("\r", "\n")
  for line in (source .. "\n"):gmatch "([^\n]*)\n" do
    local content, comment = classify(line)
    lines[#lines + 1] = { number = #lines + 1, text = content, comment = comment }
  end
  return lines
end

local WHITESPACE = " "

--- Splits a line at a separator outside double quotes. Empty fields at the end are dropped.
---@param line string
---@param separator string
---@return string[]
function rows.split(line, separator)
  local fields = {}
  local pattern = separator == WHITESPACE and "[^%s]+" or ("([^%s]*)[%s]"):format(separator, separator)
  local masked = line:gsub('"[^"]*"', function(quoted)
    return (quoted:gsub("[ \t,;|]", function(c) return "\1" .. c:byte() .. "\2" end))
  end)
  for field in (masked .. separator):gmatch(pattern) do
    field = field:gsub("\1(%d+)\2", string.char):match "^%s*(.-)%s*$"
    fields[#fields + 1] = field:match '^=?"%s*(.-)%s*"$' or field:match "^'(.*)'$" or field
  end
  while fields[#fields] == "" do fields[#fields] = nil end
  return fields
end

--- A field's value, with either decimal mark.
---@param field string
---@return number?
function rows.value(field)
  return text.decimal((field:gsub(",(%d)", ".%1", 1)))
end

local function count_numbers(fields)
  local count = 0
  for _, field in ipairs(fields) do count = count + (rows.value(field) and 1 or 0) end
  return count
end

-- The separator under which the most lines hold two numbers or more. A tie goes to the earlier, so that
-- a comma beside a semicolon or a tab is a decimal mark.
local function choose_separator(lines)
  local best, most = nil, 0
  for _, separator in ipairs { ";", "\t", "|", ",", WHITESPACE } do
    local score, sampled = 0, 0
    for i = #lines, 1, -1 do
      local fields = lines[i].comment and {} or rows.split(lines[i].text, separator)
      local numbers = count_numbers(fields)
      score = score + (numbers >= 2 and 1 + numbers / #fields or 0)
      sampled = sampled + (#fields > 0 and 1 or 0)
      if sampled >= 200 then break end
    end
    if score > most then best, most = separator, score end
  end
  return best
end

-- A row starts the data if most of it is numbers, so a typing error in the first row is not a title.
local function is_data(fields)
  local numbers = count_numbers(fields)
  return numbers >= 2 or numbers == 1 and #fields == 2 and rows.value(fields[1]) ~= nil
end

---@class urlua.Row
---@field number integer of the line
---@field fields string[]
---@field text string
---@field comment boolean

--- Splits a file into the lines above the data and the rows of data.
---@param source string
---@return urlua.Row[]? preamble, urlua.Row[] data, string separator
function rows.find(source)
  local lines, preamble, data = lines_of(source), {}, {}
  local separator = choose_separator(lines)
  for _, line in ipairs(separator and lines or {}) do
    line.fields = rows.split(line.text, separator)
    local blank = not line.text:find '[^%s,;|"]' or line.text:find "^[%s|+:=-]*$"
    if not blank and not line.comment and (#data > 0 or is_data(line.fields)) then
      data[#data + 1] = line
    elseif not blank and #data == 0 then
      preamble[#preamble + 1] = line
    end
  end
  return #data > 0 and preamble or nil, data, separator
end

--- Refuses fields whose commas or points could be thousands separators. Returns a line and a cause.
---@param data urlua.Row[]
---@param columns table<string, integer>
---@param decimal? string the mark that the user named
---@return integer?, string?
function rows.doubt_marks(data, columns, decimal)
  local seen, certain = {}, false
  for _, row in ipairs(data) do
    for _, column in pairs(columns) do
      local field = row.fields[column]
      local mark = field:match "[.,]"
      if mark then seen[mark] = seen[mark] or { row.number, field } end
      certain = certain or mark == "," and not field:find "^[+-]?[1-9]%d?%d?,%d%d%d$"
    end
  end
  local comma, point = seen[","], seen["."]
  local stray = decimal == "," and point or decimal == "." and comma
  if stray then return stray[1], ("'%s' does not use the decimal mark '%s'"):format(stray[2], decimal) end
  if comma and point then
    return math.max(comma[1], point[1]), ("'%s' and '%s' use different decimal marks"):format(comma[2], point[2])
  end
  if comma and not certain and not decimal then
    return comma[1], ("the comma in '%s' may mark decimals or thousands: say decimal = \",\" if decimals"):format(comma[2])
  end
end

return rows
