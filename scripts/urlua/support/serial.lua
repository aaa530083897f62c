-- Plain Lua data as bytes. Reading executes nothing, and equal data give equal bytes.
local check = require "urlua.support.check"
local text = require "urlua.support.text"

local serial = {}

local MAX_DEPTH = 100
local pack, number_type = string.pack, math.type

-- The bytes of anything but a table; nil for what cannot be stored.
local function plain(value)
  local kind = type(value)
  if kind == "string" then return pack("<c1s4", "s", value) end
  if kind == "number" then
    return number_type(value) == "integer" and pack("<c1i8", "i", value) or pack("<c1d", "d", value)
  end
  return value == true and "T" or value == false and "F" or value == nil and "N" or nil
end

local function write(value, parts, where, open, depth)
  if type(value) ~= "table" then
    parts[#parts + 1] = plain(value)
      or check.fail("%s is a %s: only numbers, strings, booleans and tables of them can be stored", where, type(value))
    return
  elseif open[value] or depth > MAX_DEPTH then
    check.fail("%s cannot be stored: it contains itself, or lies more than %d tables deep", where, MAX_DEPTH)
  end
  open[value], parts[#parts + 1] = true, "{"
  for _, key in ipairs(check.keys(value)) do
    parts[#parts + 1] = plain(key) or check.fail("%s has a %s as a key, which cannot be stored", where, type(key))
    local item = value[key]
    local bytes = plain(item)
    if bytes then
      parts[#parts + 1] = bytes
    else
      write(item, parts, where .. "." .. tostring(key), open, depth + 1)
    end
  end
  open[value], parts[#parts + 1] = nil, "}"
end

---@param value any
---@param name string what to call the value in an error
---@return string
function serial.encode(value, name)
  local parts = {}
  write(value, parts, name, {}, 0)
  return table.concat(parts)
end

local formats = { i = "<i8", d = "<d", s = "<s4" }

local function read(bytes, at, depth)
  local tag = bytes:sub(at, at)
  if formats[tag] then return string.unpack(formats[tag], bytes, at + 1) end
  if tag == "T" or tag == "F" then return tag == "T", at + 1 end
  if tag == "N" then return nil, at + 1 end
  assert(tag == "{" and depth <= MAX_DEPTH)
  local result = {}
  at = at + 1
  while bytes:sub(at, at) ~= "}" do
    local key
    key, at = read(bytes, at, depth + 1)
    result[key], at = read(bytes, at, depth + 1)
  end
  return result, at + 1
end

--- Returns true and the value, or false if the bytes are not an encoding.
---@param bytes string
---@return boolean ok, any value
function serial.decode(bytes)
  local ok, value, after = pcall(read, bytes, 1, 0)
  if not ok and tostring(value):find "interrupted$" then error(value, 0) end
  if ok and after == #bytes + 1 then return true, value end
  return false
end

---@generic T
---@param value T
---@param name string
---@return T
function serial.copy(value, name)
  return (select(2, serial.decode(serial.encode(value, name))))
end

--- Names the first place where two values differ, or returns nil.
---@param old any
---@param new any
---@param name? string
---@return string?
function serial.difference(old, new, name)
  if type(old) ~= "table" or type(new) ~= "table" then
    if old == new then return nil end
    return ("%s was %s, and is now %s"):format(name or "the value", text.show(old), text.show(new))
  end
  for _, key in ipairs(check.keys(check.merged(old, new))) do
    local found = serial.difference(old[key], new[key], name and name .. "." .. tostring(key) or tostring(key))
    if found then return found end
  end
end

return serial
