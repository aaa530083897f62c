-- The mean shape of a high peak of a Gaussian field: its correlation function, over its variance.
local check = require "urlua.support.check"
local core = require "urlua.core"
local interpolation = require "urlua.support.interpolation"

local peak = {}

local exp, log, sin = core.exp, core.log, math.sin
local NEGLIGIBLE, SCAN_STEP, LEAST_NODES = 1e-12, 0.02, 400
-- A mode is faded out near k r = FADE, which the step in ln k and the step in asinh r both resolve.
local FADE, STEP = 60, 0.008

local windows = {
  none = function() return 1 end,
  gaussian = function(x) return exp(-0.5 * x * x) end,
  ["top-hat"] = function(x) return x < 1e-2 and 1 - x * x / 10 + x ^ 4 / 280 or 3 * (sin(x) - x * math.cos(x)) / (x * x * x) end,
  sharp = function(x) return x <= 1 and 1 or 0 end,
}

local function smoothed(spectrum, options)
  local window = options.window or options.radius and "gaussian" or "none"
  if window ~= "none" and not options.radius then check.fail "a window needs its radius" end
  if type(window) == "string" then window = windows[check.choice("window", window, check.keys(windows))] end
  return function(k)
    local power, weight = spectrum(k), window(k * (options.radius or 1))
    if not (math.type(power) and power >= 0 and power < math.huge) then
      check.fail("the spectrum must give a finite number that is not negative, but gives %s at k = %.6g", tostring(power), k)
    end
    return power * weight * weight
  end
end

-- Narrows a range of ln k to where the power is, down to a sharp edge if there is one.
local function trim(power, from, to, bounded)
  local count = math.max(math.ceil((to - from) / SCAN_STEP), 2000)
  local step, values, top, first, last = (to - from) / count, {}, 0, nil, nil
  for i = 0, count do
    local ok, value = pcall(power, exp(from + i * step))
    if not ok and (bounded or math.abs(from + i * step) < 1) then error(value, 0) end
    values[i] = ok and value or 0
    top = math.max(top, values[i])
  end
  for i = 0, count do
    if values[i] > NEGLIGIBLE * top then first, last = first or i, i end
  end
  if not first then check.fail "the spectrum has no power that could be found: give its range of k" end
  if not bounded and (first == 0 or last == count) then
    check.fail("the spectrum does not fall off at %s k: give a range%s", first == 0 and "small" or "large",
      first == 0 and "" or " or a window")
  end
  local function edge(inside, outside)
    for _ = 1, 40 do
      local middle = 0.5 * (inside + outside)
      if power(exp(middle)) > NEGLIGIBLE * top then inside = middle else outside = middle end
    end
    return inside
  end
  return edge(from + first * step, from + math.max(first - 1, 0) * step),
    edge(from + last * step, from + math.min(last + 1, count) * step)
end

-- Simpson's rule in ln k. Returns the nodes, and weights that sum to 1.
local function modes(power, from, to)
  local count = 2 * math.ceil(math.max((to - from) / STEP, LEAST_NODES) / 2)
  local k, weights, sum = {}, {}, 0
  for i = 1, count + 1 do
    k[i] = exp(from + (i - 1) * (to - from) / count)
    weights[i] = power(k[i]) * ((i == 1 or i > count) and 1 or i % 2 == 0 and 4 or 2)
    sum = sum + weights[i]
  end
  for i, weight in ipairs(weights) do weights[i] = weight / sum end
  return k, weights
end

local function tabulate(k, weights)
  local squares = 0
  for i, weight in ipairs(weights) do squares = squares + weight * k[i] * k[i] end
  local unit, radii, values = 1 / math.sqrt(squares), { 0 }, { 1 }
  while radii[#radii] < 2 * FADE / k[1] and #radii < 3000 do
    local x, sum = #radii * STEP, 0
    local r = unit * 0.5 * (exp(x) - exp(-x))
    for i, weight in ipairs(weights) do
      local phase = k[i] * r
      if phase > 1.5 * FADE then break end
      sum = sum + weight * sin(phase) / phase * (phase > 0.1 * FADE and exp(-(phase / FADE) ^ 16) or 1)
    end
    radii[#radii + 1], values[#values + 1] = r, sum
  end
  local shape, last = interpolation.through_origin(radii, values, 1), radii[#radii]
  return function(r) return r < last and shape(r) or 0.0 end
end

-- A family asks for the same shape again and again, and the same modes give the same shape.
local latest = {}

---@param spectrum string|fun(k: number): number
---@param options urlua.PeakOptions
---@return (fun(r: number): number)?, string? message
function peak.shape(spectrum, options)
  local range = options.range
  if type(spectrum) == "string" then
    local own
    spectrum, own = require("urlua.input.curve").spectrum(spectrum, options)
    if not spectrum then return nil, own end
    range = range or own
  end
  if range and check.value("range[1]", range[1], "positive") >= check.value("range[2]", range[2], "positive") then
    check.fail "the range of k must rise"
  end
  local power = smoothed(spectrum, options)
  local k, weights = modes(power, trim(power, log(range and range[1] or 1e-20), log(range and range[2] or 1e30), range))
  local same = latest.k and #latest.k == #k
  for i = 1, same and #k or 0 do same = same and latest.k[i] == k[i] and latest.weights[i] == weights[i] end
  if not same then latest = { k = k, weights = weights, shape = tabulate(k, weights) } end
  return latest.shape
end

return peak
