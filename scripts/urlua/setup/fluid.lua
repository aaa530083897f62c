-- The tables in which users give the fluid at a point.
local check = require "urlua.support.check"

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
---@param kind urlua.EosKind
---@param source string who gave the table
---@param r? number
---@return number? rho, number? tau, number? rho0, number? P, number? v, number? u
function fluid.unpack(state, Gamma, kind, source, r)
  if type(state) ~= "table" then complain(source, r, " must give a table such as { rho = 1 }, not " .. type(state)) end
  for key, value in next, state do
    if not members[key] then check.unknown("key in " .. source .. ":", key, check.keys(members)) end
    if type(value) ~= "number" then complain(source, r, ": " .. key .. " must be a number, not a " .. type(value)) end
  end
  local v, u = state.v, state.u
  if v and u then
    if differ(v, u / math.sqrt(1 + u * u)) then complain(source, r, ": v and u disagree") end
    v = nil
  end
  local fault, rho, tau, rho0, P = kind.unpack(state, Gamma, differ)
  if fault then complain(source, r, ": " .. fault) end
  return rho, tau, rho0, P, v, u
end

return fluid
