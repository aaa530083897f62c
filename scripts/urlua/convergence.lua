-- The order of convergence of a user's own runs.
local check = require "urlua.support.check"
local core = require "urlua.core"
local interpolation = require "urlua.support.interpolation"
local simulation = require "urlua.simulation"

local convergence = {}

---@class urlua.ConvergenceOptions
---@field simulation urlua.SimulationOptions|fun(resolution: number): urlua.Simulation
---@field to number the time at which to compare
---@field field? string default "rho"
---@field resolutions? number[] increasing; default { 1, 2, 4 }. Without `exact`, in one ratio
---@field exact? fun(r: number, t: number): urlua.Fluid, table? without it, each run is compared with the next
---@field range? number[] compare only between these radii
local check_options = check.options("urlua.ConvergenceOptions", { simulation = "table|function", to = "finite",
  field = "string?", resolutions = "list?", exact = "function?", range = "list?" })

---@class urlua.Convergence
---@field order number from the two finest errors
---@field orders number[]
---@field errors number[] the mean absolute difference, by width
---@field cells integer[]
---@field differences { r: number[], value: number[] }[] the differences behind each error
---@field finest urlua.Simulation

local function evolved(options, resolution)
  local given = options.simulation
  local sim = type(given) == "function" and check.value("the function's result", given(resolution), "simulation")
    or simulation.new(check.merged(given, { resolution = resolution * (given.resolution or 1) }))
  local result = sim:run { to = options.to, collapse = false }
  if result.reason ~= "time" then
    check.fail('the run at resolution %s ended early, at t = %.6g: %s', resolution, sim.t, result.message or result.reason)
  end
  return sim
end

local function exact_field(options)
  return function(r)
    local fluid, metric = options.exact(r, options.to)
    return fluid[options.field] or metric and metric[options.field]
      or check.fail("the exact solution gives no %s", options.field)
  end
end

local function compare(sim, options, reference, from, to)
  local r, dr, values = sim:field "r", sim:field "dr", sim:field(options.field)
  local difference, sum, width = { r = {}, value = {} }, 0, 0
  for i = 1, #r do
    if r[i] >= from and r[i] <= to then
      table.insert(difference.r, r[i])
      table.insert(difference.value, values[i] - reference(r[i]))
      sum, width = sum + math.abs(difference.value[#difference.r]) * dr[i], width + dr[i]
    end
  end
  if width == 0 then check.fail "no cell lies in the range" end
  return sum / width, difference
end

local function check_resolutions(list, exact)
  if #list < (exact and 2 or 3) then check.fail("an order needs %d resolutions or more", exact and 2 or 3) end
  for i, resolution in ipairs(list) do
    check.value("a resolution", resolution, "positive")
    if i > 1 and resolution <= list[i - 1] then check.fail "the resolutions must increase" end
    if i > 2 and not exact and math.abs(resolution * list[i - 2] / (list[i - 1] * list[i - 1]) - 1) > 1e-2 then
      check.fail "without an exact solution, the resolutions must rise by one ratio"
    end
  end
  return list
end

---@param options urlua.ConvergenceOptions
---@return urlua.Convergence
function convergence.measure(options)
  options = check_options(options, "ur.convergence")
  options.field = options.field or "rho"
  local resolutions = check_resolutions(options.resolutions or { 1, 2, 4 }, options.exact)
  local range, sims = options.range or { -math.huge, math.huge }, {}
  local result = { orders = {}, errors = {}, cells = {}, differences = {} }
  for i, resolution in ipairs(resolutions) do
    sims[i] = evolved(options, resolution)
    result.cells[i] = sims[i].cells
  end
  for i = 1, options.exact and #sims or #sims - 1 do
    local reference, from, to = options.exact and exact_field(options), range[1], range[2]
    if not reference then
      local r = sims[i + 1]:values "r"
      reference, from, to = interpolation.new(r, sims[i + 1]:values(options.field)), math.max(from, r[1]), math.min(to, r[#r])
    end
    result.errors[i], result.differences[i] = compare(sims[i], options, reference, from, to)
    if i > 1 then
      result.orders[i - 1] = core.log(result.errors[i - 1] / result.errors[i]) / core.log(resolutions[i] / resolutions[i - 1])
    end
  end
  result.order, result.finest = result.orders[#result.orders], sims[#sims]
  return result
end

return convergence
