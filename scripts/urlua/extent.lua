-- Finds where initial data lie, so that a default grid can fit them. The result scales with the
-- data, which is why the problem's lack of a scale survives in the answers.
local extent = {}

local OCTAVES, SAMPLES_AN_OCTAVE = 44, 8
local RATIO = math.sqrt(math.sqrt(math.sqrt(2)))
-- A Gaussian falls to this fraction of its height one width from its middle.
local EDGE = 0.36787944117144233

-- The data are probed far outside any grid, where a user's function may well fail.
local function density_of(initial)
  return function(r)
    local ok, state = pcall(initial, r)
    if not ok then require("urlua.check").not_interrupted() end
    local density = ok and type(state) == "table" and (state.tau or state.rho or state.P)
    return math.type(density) and density >= 0 and density < math.huge and density or nil
  end
end

local function summit(f, low, high)
  for _ = 1, 40 do
    local left, right = low + 0.382 * (high - low), high - 0.382 * (high - low)
    if (f(left) or 0) < (f(right) or 0) then low = left else high = right end
  end
  return f(0.5 * (low + high)) or 0
end

-- The result keeps 32 bits, so that round-off gives all the amplitudes of one shape the same grid.
local function crossing(f, level, inside, outside)
  for _ = 1, 46 do
    local middle = 0.5 * (inside + outside)
    if (f(middle) or 0) >= level then inside = middle else outside = middle end
  end
  local split = inside * (2 ^ 21 + 1)
  return split - (split - inside)
end

local function survey(f)
  local radii, values, top = {}, {}, 1
  local r = 2.0 ^ -OCTAVES
  for _ = 0, 2 * OCTAVES * SAMPLES_AN_OCTAVE do
    local value = f(r)
    if value then
      radii[#radii + 1], values[#values + 1] = r, value
      if value > values[top] then top = #values end
    end
    r = r * RATIO
  end
  return radii, values, top
end

--- The radii between which the density stands well above its value far away; `inner` is 0 for a
--- ball. Returns nothing for data with no such region, uniform data for one.
---@param initial fun(r: number): urlua.Fluid
---@return number? outer, number? inner
function extent.measure(initial)
  local f = density_of(initial)
  local radii, values, top = survey(f)
  local background = values[#values]
  if not background or values[top] <= background * (1 + 1e-6) then return end
  local peak = math.max(values[top], summit(f, radii[math.max(top - 1, 1)], radii[top + 1]))
  local level = background + EDGE * (peak - background)
  local first, last = top, top
  for i, value in ipairs(values) do
    if value >= level then first, last = math.min(first, i), math.max(last, i) end
  end
  if last == 1 then return end
  return crossing(f, level, radii[last], radii[last + 1]),
    first > 1 and crossing(f, level, radii[first], radii[first - 1]) or 0
end

return extent
