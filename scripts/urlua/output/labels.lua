-- How pictures write urlua's own names and numbers.
local text = require "urlua.support.text"

local labels = {}

local SYMBOLS = { rho = "ρ", rho0 = "ρ₀", tau = "τ", Pi = "Π", Phi = "Φ", alpha = "α", psi = "ψ", shift = "shift β",
  shear = "shear σ", dr = "Δr", dt = "Δt", r_isotropic = "isotropic r", expansion_out = "outward expansion θ₊",
  expansion_in = "inward expansion θ₋", central_density = "central ρ", peak_central_density = "peak central ρ",
  mean_density = "mean ρ", compactness = "max 2m/r", max_W = "max W", horizon_mass = "horizon mass",
  horizon_radius = "horizon radius", proper_time = "central proper time", rest_mass = "rest mass" }

--- The symbol of a field or a quantity. Any other name stays as it is.
---@param name string
---@return string
function labels.symbol(name)
  return SYMBOLS[name] or name
end

local RAISED = { ["-"] = "⁻", ["0"] = "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" }

--- A number to so many digits, with a power of ten where it needs one.
---@param x number
---@param digits integer
---@return string
function labels.number(x, digits)
  if x ~= x or math.abs(x) == math.huge then return text.number(x) end
  return (text.rounded(x, digits):gsub("e%+?(%-?)0*(%d+)", function(sign, power)
    return "×10" .. (sign .. power):gsub(".", function(c) return RAISED[c] or RAISED[tonumber(c)] end)
  end))
end

--- A value and its error, to the digit of the error.
---@param estimate { value: number, error: number }
---@return string
function labels.estimate(estimate)
  local digits = math.log(math.abs(estimate.value) / estimate.error, 10)
  digits = digits == digits and math.ceil(math.min(math.max(digits, 0), 14)) + 1 or 3
  return labels.number(estimate.value, digits) .. " ± " .. labels.number(estimate.error, 1)
end

--- Labels for times, with as few digits as tell them apart.
---@param times number[]
---@return string[]
function labels.times(times)
  local list = {}
  for digits = 3, 17 do
    local distinct = true
    for i, t in ipairs(times) do
      list[i] = "t = " .. labels.number(t, digits)
      distinct = distinct and (list[i] ~= list[i - 1] or t == times[i - 1])
    end
    if distinct then break end
  end
  return list
end

return labels
