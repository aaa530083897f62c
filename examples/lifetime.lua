-- A type I threshold. Pushed in, an unstable star collapses; pushed out, it swells. Between the two it
-- lingers, for a time that grows as the logarithm of the distance from the threshold.
local ur = require "urlua"

local star, facts = ur.exact.polytrope { Gamma = 2, K = 100, density = 7.993e-3 }

local found = ur.critical.lifetime { bracket = { -0.02, 0.02 }, family = function(p)
  return { Gamma = 2, eos = "ideal_gas", initial = function(r)
    local fluid = star(r)
    return { rho0 = fluid.rho0, P = fluid.P, v = r < facts.radius and -p * r / facts.radius or 0 }
  end }
end }
print(("threshold %.1e +- %.1e, e-folding time %.3f +- %.3f"):format(found.threshold.value, found.threshold.error,
  found.e_folding.value, found.e_folding.error))

local finest = found.levels[#found.levels]
local sides = { { x = {}, y = {}, style = "points", label = "collapses" },
  { x = {}, y = {}, style = "points", label = "swells" } }
for _, trial in ipairs(finest.trials) do
  local side = sides[trial.reason == "collapse" and 1 or 2]
  side.x[#side.x + 1], side.y[#side.y + 1] = math.abs(trial.p - finest.threshold), trial.lifetime
end
assert(ur.plot { path = "out/lifetime.png", xlabel = "|p − p*|", ylabel = "lifetime", logx = true, sides[1], sides[2] })
