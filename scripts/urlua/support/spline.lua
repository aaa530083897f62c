-- The natural cubic spline.

---@param x number[] increasing, two or more
---@param y number[]
---@return fun(i: integer, at: number): number # the value at a point of the interval that starts at x[i]
return function(x, y)
  local bends, factors = { 0 }, { 0 }
  for i = 2, #x - 1 do
    local before, after = x[i] - x[i - 1], x[i + 1] - x[i]
    local pivot = 2 * (before + after) - before * factors[i - 1]
    factors[i] = after / pivot
    bends[i] = (6 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before) - before * bends[i - 1]) / pivot
  end
  bends[#x] = 0
  for i = #x - 1, 2, -1 do bends[i] = bends[i] - factors[i] * bends[i + 1] end
  return function(i, at)
    local h = x[i + 1] - x[i]
    local b = (at - x[i]) / h
    local a = 1 - b
    return a * y[i] + b * y[i + 1] - a * b * h * h / 6 * ((1 + a) * bends[i] + (1 + b) * bends[i + 1])
  end
end
