-- The mass of a primordial black hole against the height mu of zeta = mu exp(-r^2), on through the data
-- of type II, whose areal radius has a neck. Usage: [mu ...]
local ur = require "urlua"

local heights = {}
for i, word in ipairs(#arg > 0 and arg or { "0.8", "0.82", "0.9", "1", "1.2", "1.35", "1.5", "1.8", "2.2", "2.6", "3" }) do
  heights[i] = assert(ur.number(word))
end

local results, report = ur.sweep { over = heights, dir = "out/pbh_masses", task = function(mu)
  local data = ur.cosmology.zeta(function(r) return mu * math.exp(-r * r) end)
  local hole = ur.black_hole { simulation = { Gamma = 4 / 3, initial = data } }
  return { type = hole.type, mass = hole.mass and hole.mass.value or 0, error = hole.mass and hole.mass.error or 0 }
end }
if not report.leader then return end

local curves = { I = { x = {}, y = {}, error = {}, label = "type I" }, II = { x = {}, y = {}, error = {}, label = "type II" } }
for i, mu in ipairs(heights) do
  local curve, n = curves[results[i].type], #curves[results[i].type].x + 1
  curve.x[n], curve.y[n], curve.error[n] = mu, results[i].mass, results[i].error
  print(("mu = %-5g type %-2s M / M_H = %.4f +- %.0e"):format(mu, results[i].type, results[i].mass, results[i].error))
end
assert(ur.plot { path = "out/pbh_masses.png", xlabel = "μ", ylabel = "final mass, over the horizon mass", curves.I, curves.II })
