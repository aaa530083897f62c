-- The tables in which users give the fluid at a point.
local check = require "urlua.check"

local fluid = {}

---@class urlua.Fluid
---@field rho? number total energy density in the rest frame
---@field tau? number energy density in the grid's frame, in place of rho
---@field rho0? number rest-mass density of an ideal gas
---@field P? number pressure of an ideal gas
---@field v? number velocity; 0 if left out
---@field u? number W v, in place of v: it keeps its digits near the speed of light

local members = { rho = true, tau = true, rho0 = true, P = true, v = true, u = true }

local function complain(source, r, cause)
  check.fail("%s%s%s", source, cause, r and (" at r = %.10g"):format(r) or "")
end

local function differ(a, b) return math.abs(a - b) > 1e-12 * math.max(math.abs(a), math.abs(b)) end

--- Checks the shape of a fluid's table, and returns its members in the engine's order. Members that
--- say the same thing twice, as those of the exact solutions do, must agree.
---@param state any
---@param Gamma number
---@param gas boolean
---@param source string who gave the table
---@param r? number
---@return number? rho, number? tau, number? rho0, number? P, number? v, number? u
function fluid.unpack(state, Gamma, gas, source, r)
  if type(state) ~= "table" then complain(source, r, " must give a table such as { rho = 1 }, not " .. type(state)) end
  for key, value in next, state do
    if not members[key] then check.unknown("key in " .. source .. ":", key, check.keys(members)) end
    if type(value) ~= "number" then complain(source, r, ": " .. key .. " must be a number, not a " .. type(value)) end
  end
  local rho, tau, rho0, P, v, u = state.rho, state.tau, state.rho0, state.P, state.v, state.u
  if v and u then
    if differ(v, u / math.sqrt(1 + u * u)) then complain(source, r, ": v and u disagree") end
    v = nil
  end
  if gas then
    if not (rho0 and P) or tau then complain(source, r, ": an ideal gas takes rho0 and P") end
    if rho and differ(rho, rho0 + P / (Gamma - 1)) then complain(source, r, ": rho disagrees with rho0 and P") end
    return nil, nil, rho0, P, v, u
  end
  if rho0 then complain(source, r, ': rho0 needs eos = "ideal_gas"') end
  if (rho == nil) == (tau == nil) then complain(source, r, ": give either rho or tau") end
  if P and (tau or differ(P, (Gamma - 1) * rho)) then
    complain(source, r, ": P follows from rho, and must be left out")
  end
  return rho, tau, nil, nil, v, u
end

--- The ways to give an equation of state.
fluid.eos_names = { "ultrarelativistic", "ideal_gas" }

return fluid
