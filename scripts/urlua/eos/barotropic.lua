-- Any P(rho), from a table.
local check = require "urlua.support.check"
local core = require "urlua.core"
local ultrarelativistic = require "urlua.eos.ultrarelativistic"

---@type urlua.EosKind
local kind = { name = "barotropic", fields = {} }

function kind.unpack(state, _, differ)
  if state.P then return "P follows from rho, and must be left out" end
  return ultrarelativistic.unpack(state, nil, differ)
end

local STEP = 0.25

--- An equation of state as users hold it.
---@class urlua.Eos
---@field from number the least density of its rows
---@field to number the largest
---@field stiffest number the largest square of its speed of sound
---@field softest number the least
---@field has_scale boolean those two differ
---@field solar? number its unit of density, with G = c = one solar mass = 1
---@field temperature? fun(rho: number): number if it was given by temperature
---@field P fun(rho: number): number
---@field sound_speed fun(rho: number): number
---@field handle userdata

--- Returns the equation of state; or nil, a cause and the row at fault.
---@param rho number[]
---@param P number[]
---@return urlua.Eos?, string?, integer?
function kind.new(rho, P)
  local handle, message, row = core.eos_table(rho, P)
  if not handle then return nil, (message:gsub("^row %d+: ", "")), row end
  local eos = { handle = handle, from = rho[1], to = rho[#rho], stiffest = 0, softest = 1 }
  function eos.P(density) return (handle:at(check.value("rho", density, "positive"))) end
  function eos.sound_speed(density) return (select(2, handle:at(check.value("rho", density, "positive")))) end
  for x = core.log(eos.from), core.log(eos.to) + STEP, STEP do
    local stiffness = eos.sound_speed(core.exp(x)) ^ 2
    eos.stiffest, eos.softest = math.max(eos.stiffest, stiffness), math.min(eos.softest, stiffness)
  end
  eos.has_scale = eos.stiffest - eos.softest > 1e-8
  -- Round-off must not move a grid that is fitted to this.
  eos.stiffest = math.floor(eos.stiffest * 2 ^ 30 + 0.5) / 2 ^ 30
  return eos
end

return kind
