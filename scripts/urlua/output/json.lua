-- Writes JSON, with sorted keys and every number in full. Debian's dkjson and cjson round to 14 digits.
local check = require "urlua.support.check"
local text = require "urlua.support.text"

local json = {}

local function encode(value, indent)
  if type(value) == "number" then return math.abs(value) < math.huge and text.number(value) or "null" end
  if type(value) == "string" then return text.quote(value) end
  if type(value) == "boolean" then return tostring(value) end
  if type(value) ~= "table" or #indent > 200 then check.fail("JSON cannot hold this %s", type(value)) end
  local keys, items, inner = check.keys(value), {}, indent .. "  "
  if #keys == 0 then return "[]" end
  local is_array, names = true, {}
  for i, key in ipairs(keys) do is_array = is_array and key == i end
  for i, key in ipairs(keys) do
    if type(key) ~= "string" and type(key) ~= "number" and type(key) ~= "boolean" then
      check.fail("JSON cannot hold a %s as a key", type(key))
    end
    local name = text.quote(type(key) == "number" and text.number(key) or tostring(key))
    if names[name] then check.fail("JSON cannot tell two keys %s apart", name) end
    names[name] = true
    items[i] = "\n" .. inner .. (is_array and "" or name .. ": ") .. encode(value[key], inner)
  end
  return (is_array and "[%s\n%s]" or "{%s\n%s}"):format(table.concat(items, ","), indent)
end

---@param value any
---@return string
function json.encode(value)
  return encode(value, "") .. "\n"
end

return json
