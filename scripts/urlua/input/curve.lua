-- A cosmologist's tables of one function: a curvature profile, or a power spectrum.
local check = require "urlua.support.check"
local core = require "urlua.core"
local interpolation = require "urlua.support.interpolation"
local reader = require "urlua.input.reader"
local text = require "urlua.support.text"

local curve = {}

local abs = math.abs
local FADED = 0.02

local function profile_vocabulary(kind)
  return {
    roles = { "r", "zeta", "K" }, advice = ("{ r = 1, %s = 2 }"):format(kind or "zeta"),
    names = { r = "r", radius = "r", x = "r", zeta = "zeta", ["ζ"] = "zeta", k = "K" },
    unnamed = function(width) return kind and width == 2 and { r = 1, [kind] = 2 } or nil end,
    settle = function(found)
      if kind then found[kind == "K" and "zeta" or "K"] = nil end
      if not found.r or (found.zeta == nil) == (found.K == nil) then
        return "HEADER does not show which columns are r and " .. (kind or "either zeta or K")
      end
    end,
  }
end

--- Beyond its table a profile falls off as a power of r, from the last row's value and slope.
---@param kind? "zeta"|"K" nil to take it from the header
---@param path string
---@param options { columns?: table, decimal?: string }
---@return (fun(r: number): number)?, string kind_or_message
function curve.profile(kind, path, options)
  local found, message = reader.read(path, profile_vocabulary(kind), options)
  if not found then return nil, message end
  found:order_by "r"
  kind = kind or found.values.zeta and "zeta" or "K"
  local r, y, top = found.values.r, found.values[kind], 0
  if r[1] < 0 then found:refuse(1, "r cannot be negative") end
  local function size(i) return abs(y[i]) * (kind == "K" and r[i] * r[i] or 1) end
  for i in ipairs(r) do top = math.max(top, size(i)) end
  if size(#r) > FADED * top then
    found:refuse(#r, "the profile does not decay: %s is still %s in the outermost row", kind, text.number(y[#r]))
  end
  local inside, last, value = interpolation.through_origin(r, y, 1), r[#r], y[#r]
  local power = value ~= 0 and (y[#r - 1] / value - 1) * last / (last - r[#r - 1]) or 0
  power = math.min(math.max(power, kind == "K" and 3 or 1), 50)
  return function(at) return at <= last and inside(at) or value * core.exp(power * core.log(last / at)) end, kind
end

local spectrum_vocabulary = {
  roles = { "k", "power" }, advice = "{ k = 1, power = 2 }",
  names = { k = "k", wavenumber = "k", p = "power", pk = "power", power = "power", spectrum = "power", pzeta = "power",
    pr = "power", delta2 = "power", ["pζ"] = "power" },
  unnamed = function(width) return width == 2 and { k = 1, power = 2 } or nil end,
  settle = function(found)
    if not (found.k and found.power) then return "HEADER does not show which columns are k and the power" end
  end,
}

--- A spectrum is 0 outside its table. Also returns the table's range of k.
---@param path string
---@param options { columns?: table, decimal?: string }
---@return (fun(k: number): number)?, number[]|string range_or_message
function curve.spectrum(path, options)
  local found, message = reader.read(check.value("path", path, "string"), spectrum_vocabulary, options)
  if not found then return nil, message end
  found:order_by "k"
  local k, power, logs, positive = found.values.k, found.values.power, {}, true
  for i, value in ipairs(power) do
    if value < 0 or k[i] <= 0 then found:refuse(i, value < 0 and "the power cannot be negative" or "k must be positive") end
    logs[i], positive = core.log(k[i]), positive and value > 0
  end
  for i = 1, positive and #power or 0 do power[i] = core.log(power[i]) end
  local at = interpolation.new(logs, power)
  return function(x)
    if x < k[1] or x > k[#k] then return 0 end
    return positive and core.exp(at(core.log(x))) or math.max(at(core.log(x)), 0)
  end, { k[1], k[#k] }
end

return curve
