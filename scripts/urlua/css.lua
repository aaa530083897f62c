-- The continuously self-similar critical solution, from its ordinary differential equations.
local check = require "urlua.support.check"
local core = require "urlua.core"

---@class urlua.css
local css = {}

--- A point at z = r / (T* - T), where T is the central proper time and T* its value at the singularity.
---@class urlua.CssPoint
---@field z number
---@field a number
---@field alpha number
---@field v number
---@field density number 4 pi (T* - T)^2 rho

---@class urlua.CssSolution
---@field Gamma number
---@field kappa number the growth rate of the unstable mode
---@field exponent number 1 / kappa
---@field error number of the exponent
---@field max_a number
---@field max_2m_over_r number
---@field max_4pi_r2_rho number
---@field min_v number
---@field z_max number the profiles reach this far
---@field centre urlua.CssPoint
---@field sonic urlua.CssPoint
---@field at fun(z: number): urlua.CssPoint? nil beyond z_max
---@field mode fun(z: number): { ln_rho: number, v: number }? the growing mode; nil beyond the sonic point
---@field time_left fun(central_density: number): number T* - T

---@class urlua.CssOptions
---@field Gamma number from 1.0001 to 2
local check_options = check.options("urlua.CssOptions", { Gamma = "number" })

--- Computes the critical solution and its growing mode.
---@param options urlua.CssOptions
---@return urlua.CssSolution
function css.solve(options)
  local Gamma = check.Gamma(check_options(options, "ur.css.solve").Gamma)
  local handle, solution = core.css(Gamma)
  solution.Gamma, solution.max_2m_over_r = Gamma, 1 - 1 / (solution.max_a * solution.max_a)
  function solution.at(z) return handle:at(check.value("z", z, "number")) end
  function solution.mode(z) return handle:mode_at(check.value("z", z, "number")) end
  function solution.time_left(central_density)
    return math.sqrt(solution.centre.density / (4 * math.pi * check.value("the density", central_density, "positive")))
  end
  return solution
end

return css
