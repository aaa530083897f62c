-- Seventh-order interpolation of a table, which does not ring at a jump: the stencil grows one point
-- at a time toward the smoother side (ENO), and prefers to stay centred.
local interpolation = {}

local POINTS, CENTRAL_BIAS = 7, 4

-- Newton's divided differences: differences[n][i] spans the n + 1 points from i.
local function divided_differences(x, y)
  local differences = { [0] = y }
  for n = 1, math.min(POINTS, #x) - 1 do
    local lower, row = differences[n - 1], {}
    for i = 1, #x - n do row[i] = (lower[i + 1] - lower[i]) / (x[i + n] - x[i]) end
    differences[n] = row
  end
  return differences
end

local function interval_of(x, at)
  local low, high = 1, #x - 1
  while low < high do
    local middle = (low + high + 1) // 2
    if x[middle] <= at then low = middle else high = middle - 1 end
  end
  return low
end

--- `x` must increase, and hold two points or more.
---@param x number[]
---@param y number[]
---@return fun(at: number): number
function interpolation.new(x, y)
  local differences = divided_differences(x, y)
  return function(at)
    local start = interval_of(x, at)
    local first = start
    local value, product = y[first] + differences[1][first] * (at - x[first]), (at - x[first]) * (at - x[first + 1])
    for n = 2, #differences do
      local left, right = differences[n][first - 1], differences[n][first]
      local bias = start - first < (n - 1) / 2 and CENTRAL_BIAS or 1 / CENTRAL_BIAS
      local leftward = not right or left and math.abs(left) <= bias * math.abs(right)
      value = value + (leftward and left or right) * product
      first = leftward and first - 1 or first
      product = product * (at - x[leftward and first or first + n])
    end
    return value
  end
end

return interpolation
