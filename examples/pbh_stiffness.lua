-- The threshold of primordial black holes against w = P / rho, as a sweep. Usage: [w ...]
local ur = require "urlua"

local stiffness = {}
for i, word in ipairs(#arg > 0 and arg or { "0.01", "0.03", "0.06", "0.1", "0.2", "1/3", "0.45", "0.6", "0.8", "1" }) do
  stiffness[i] = assert(ur.number(word))
end

local results, report = ur.sweep { over = stiffness, dir = "out/pbh_stiffness", task = function(w)
  return ur.primordial { K = function(r) return math.exp(-r * r) end, w = w, threshold_only = true, accuracy = 1e-5 }.compaction
end }
if not report.leader then return end

local evolved, most = { x = stiffness, y = {}, style = "joined", label = "evolved" }, { x = {}, y = {}, style = "dashes" }
most.label = "the largest δ there is, 3(1 + w)/(5 + 3w)"
for i, w in ipairs(stiffness) do
  evolved.y[i], most.x[i], most.y[i] = results[i].value, w, 3 * (1 + w) / (5 + 3 * w)
  print(("w = %-8.4g delta_c = %.6f +- %.0e"):format(w, results[i].value, results[i].error))
end
assert(ur.plot { path = "out/pbh_stiffness.png", xlabel = "w", ylabel = "threshold δ", evolved, most })
