-- The equations of state, as Lua sees them. Each is a file in this folder and a row here.
local check = require "urlua.support.check"

---@class urlua.EosKind
---@field name string the engine's
---@field fields string[] those that a snapshot holds besides the usual ones
---@field unpack fun(state: urlua.Fluid, Gamma: number?, differ: function): string?, ... a fault; or nil, rho, tau, rho0 and P
---@field scheme? urlua.Scheme its own default under gravity, where a user leaves the scheme and the grid alone
---@field surfaces? boolean its stars have a surface, which a default grid resolves
---@field zoom? fun(plain: function, options: table): function alters the default zoom rule

local list = {}

local kinds = {
  ultrarelativistic = require "urlua.eos.ultrarelativistic",
  ideal_gas = require "urlua.eos.ideal_gas",
}
local names = check.keys(kinds)

---@param name? string
---@return urlua.EosKind
function list.find(name)
  return kinds[check.choice("eos", name or "ultrarelativistic", names)]
end

return list
