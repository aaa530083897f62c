-- Equations of state P(rho), for the option `eos`.
local barotropic = require "urlua.eos.barotropic"
local check = require "urlua.support.check"
local core = require "urlua.core"

---@class urlua.eos
local eos = {}

---@class urlua.EosTableOptions
---@field columns? table<string, integer|string> of rho and P; or of T, g_rho and g_s (or their ratio)
---@field decimal? "."|","
---@field units? string|table<string, string> of T; or of rho and P. By default the header's
local check_table = check.options("urlua.EosTableOptions", { columns = "table?", decimal = "string?", units = "string|table?" })

--- From a table of rho and P, or of T with g_rho and g_s.
---@param path string
---@param options? urlua.EosTableOptions
---@return urlua.Eos? eos, string? message
function eos.table(path, options)
  return require("urlua.eos.file").read(check.value("path", path, "string"), check_table(options or {}, "ur.eos.table"))
end

---@class urlua.BarotropicOptions
---@field from? number the least density; default 1e-12
---@field to? number the largest; default 1e12
---@field samples? integer for each factor of e; default 32
local check_function = check.options("urlua.BarotropicOptions", { from = "positive?", to = "positive?", samples = "count?" })

--- From a function, which is sampled once.
---@param pressure fun(rho: number): number
---@param options? urlua.BarotropicOptions
---@return urlua.Eos
function eos.barotropic(pressure, options)
  check.value("the pressure", pressure, "function")
  options = check_function(options or {}, "ur.eos.barotropic")
  local from, to, rho, P = options.from or 1e-12, options.to or 1e12, {}, {}
  if to <= from then check.fail("to = %g must exceed from = %g", to, from) end
  local span = core.log(to) - core.log(from)
  local count = math.max(math.ceil(span * (options.samples or 32)), 8)
  for i = 1, count + 1 do
    rho[i] = i > count and to or from * core.exp(span * (i - 1) / count)
    P[i] = pressure(rho[i])
    if not math.type(P[i]) then check.fail("the pressure must be a number, but is %s at rho = %.10g", tostring(P[i]), rho[i]) end
  end
  local made, cause, row = barotropic.new(rho, P)
  return made or check.fail("at rho = %.10g, %s", rho[row], cause)
end

local standard_model

--- The Standard Model, from Borsanyi et al. (2016), in MeV^4. It holds from about 10 MeV, below which the
--- neutrinos decouple, to 280 GeV.
---@return urlua.Eos
function eos.standard_model()
  standard_model = standard_model or require("urlua.eos.thermal").standard_model()
  return check.merged(standard_model)
end

return eos
